use std::{
    ffi::{OsStr, OsString},
    fs,
    path::PathBuf,
    time::Duration,
};

use anyhow::Result;
use clap::ValueHint;

use crate::{
    animation::Queue,
    failure::{Refusal, refuse},
    options::{Globals, RegionArgs, values},
    runner::{self, Session},
    screen::Backlight,
    sys::{signals::Signalled, uptime::Uptime},
    text::Stream,
    watch::{ConfigFile, Location, Settings, Sources, Watch},
};

const EXAMPLES: &str = "\
Examples:
  lcd watch -n 1s date +%T
  lcd watch --row 3-4 -n 10s 'mpc current'
  # A page for each file
  lcd watch --dir /etc/lcd.d
  lcd buttons | lcd watch --dir /etc/lcd.d --keys --light 30s";

const SHORTEST_TIME: Duration = Duration::from_millis(1);

/// Show the output of a command, or of each file in a directory, as rotating pages
///
/// Each line of output takes one row of the region, which is the whole screen by default. Output
/// that is taller than the region, or that has form feeds, becomes several pages. Empty output
/// gives no page. A row that is too long scrolls.
///
/// A command runs with nothing on stdin, with COLUMNS and LINES set to the size of the region, and
/// with the same config as watch. The first 64 KiB of its output are kept. A run fails if it exits
/// with a non-zero status or takes longer than --stale. Each problem is reported once on stderr,
/// and so is the recovery. If a page has produced no output within --page, it is skipped for this
/// round.
///
/// When the config file changes, watch starts again with the new config. While the panel or one of
/// its lines is missing, watch waits for it. The last page stays on the display when watch ends.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Words to join into one command for sh -c; the flags of watch come before them
    #[arg(required_unless_present = "dir", trailing_var_arg = true)]
    #[arg(value_hint = ValueHint::CommandWithArguments)]
    command: Vec<OsString>,

    /// Use each file in this directory, in name order: run it if it is executable, or show its text
    ///
    /// The directory is read again in each round. Hidden files, backups and dpkg's leftovers are
    /// ignored. A file can give its own interval in its name, as in 50-weather.10m or rates.2h.py; the
    /// units are s, m, h and d.
    #[arg(long, conflicts_with = "command", value_hint = ValueHint::DirPath)]
    dir: Option<PathBuf>,

    #[command(flatten)]
    region: RegionArgs,

    /// How often the visible page is run again; a bare number means seconds
    ///
    /// Runs fall on multiples of this interval in the time of day, so with 1m they are on the minute.
    #[arg(short = 'n', long, value_name = "TIME", default_value = "2s", value_parser = values::duration_or_seconds)]
    interval: Duration,

    /// How long each page is shown; a page with a scrolling row stays until that row has been read
    #[arg(long, value_name = "TIME", default_value = "5s", value_parser = values::duration)]
    page: Duration,

    /// The time limit for a run and its background jobs, and how long old output stays after a failure
    #[arg(long, value_name = "TIME", default_value = "1m", value_parser = values::duration)]
    stale: Duration,

    /// Turn the page at each line of stdin: back for previous, prev, back, left or up, otherwise forward
    #[arg(long)]
    keys: bool,

    /// Keep the backlight on only for this long after the start and after each key
    ///
    /// While the backlight is off, a key switches it on and does not turn the page. When stdin or watch
    /// ends, the backlight returns to its earlier setting.
    #[arg(long, value_name = "TIME", requires = "keys", value_parser = values::duration)]
    light: Option<Duration>,

    /// End after all pages have been shown this many times, with status 1 if the panel is missing then
    #[arg(long, value_name = "N", value_parser = values::count::<u32>)]
    count: Option<u32>,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let open = || self.open(globals);
        let locate = || globals.config_path();
        let config_file = ConfigFile::new(&locate, &open);
        let mut session = open()?;
        let location = self.location()?;
        let mut keys = None;
        if self.keys {
            keys =
                Some(session.feed(None, Stream::new(false), Queue::default(), Duration::ZERO)?);
        }
        let mut sources = Sources::new(location, self.stale, config_file, keys)?;

        loop {
            let outcome = self.watch(globals, &mut session, &mut sources);
            let is_signalled = outcome.as_ref().is_err_and(anyhow::Error::is::<Signalled>);
            match sources.config_file.next_session.take() {
                // It no longer matters whether the old config's panel could be reached.
                Some(next) if !is_signalled => session = next,
                _ => return outcome,
            }
            sources.cancel_runs();
        }
    }

    /// Loads the config and checks the flags against it. The panel need not be there yet.
    fn open(&self, globals: &Globals) -> Result<Session> {
        let config = globals.load_config()?;
        self.region.or_all_rows(config.size())?;
        if self.light.is_some() {
            config.ensure_possible(&Backlight::On)?;
        }
        globals.open_even_if_missing(&config)
    }

    fn location(&self) -> Result<Location, Refusal> {
        let Some(directory) = &self.dir else {
            return Ok(Location::Command(self.command.join(OsStr::new(" "))));
        };
        if let Err(error) = fs::read_dir(directory) {
            refuse!(
                "cannot read {}: {error}; give --dir a directory of pages",
                directory.display()
            );
        }
        Ok(Location::Directory(directory.clone()))
    }

    /// Shows the pages until `--count`, a signal or a new config ends that.
    fn watch(
        &self,
        globals: &Globals,
        session: &mut Session,
        sources: &mut Sources<'_>,
    ) -> Result<()> {
        let config = &session.panel.config;
        let region = self.region.or_all_rows(config.size())?;
        sources.environment = globals.environment(config)?;
        sources.environment.push(("COLUMNS", region.width().to_string().into()));
        sources.environment.push(("LINES", region.height().to_string().into()));

        let settings = Settings {
            region,
            interval: self.interval.max(SHORTEST_TIME),
            page_time: self.page.max(SHORTEST_TIME),
            stale: self.stale,
            rounds: self.count,
            backlight_time: self.light.filter(|_| sources.has_keys()),
        };
        runner::run(session, Watch::new(settings, Uptime::now()), sources)
    }
}
