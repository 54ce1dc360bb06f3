use std::{
    ffi::{OsStr, OsString},
    fs,
    os::unix::ffi::OsStrExt,
    path::PathBuf,
    time::Duration,
};

use anyhow::Result;
use clap::ValueHint;

use crate::{
    cli::options::{AlignArgs, Globals, RegionArgs, values},
    runner::{self, Lifetime, Session, animation::Queue},
    screen::Backlight,
    sys::failure::{Refusal, Signalled, refuse},
    sys::uptime::Uptime,
    text::Stream,
    watch::{ConfigFile, Location, SHORTEST_TIME, Settings, Supervisor, Watch},
};

const EXAMPLES: &str = "\
Examples:
  lcd watch -n 1s --align center date +%T
  lcd watch --row 2 -n 10s 'mpc current'
  # Show each file in a directory in turn
  lcd watch --dir /etc/lcd.d
  lcd buttons | lcd watch --dir /etc/lcd.d --keys --light 30s";

const LOST_QUOTES: &str = "the words of the command are joined for sh -c, which loses their quotes; \
    quote the whole command, as in `lcd watch \"date '+%d %b'\"`";

/// Run a command, or each file in a directory, repeatedly and show the output
///
/// The output fills the whole screen, or the region that --row, --col and --width select. Each line
/// takes one row, and scrolls if it is too long. One screenful is called a page. Output that has
/// too many lines, or that contains form feeds, is split into several pages, and empty output makes
/// none. The pages are shown in rotation.
///
/// The command runs with an empty stdin, with COLUMNS and LINES set to the size of the region, and
/// with the same lcd config as watch. Only the first 64 KiB of its output are kept. A run fails if
/// it exits with a non-zero status or takes longer than --stale. Each problem is reported once on
/// stderr, and so is the recovery. If a good run writes to stderr, its last line is reported once
/// too. When a command's turn comes and it has no output yet, watch waits for as long as a page is
/// shown (--page). The command then keeps running, but loses this turn.
///
/// When the config file changes, watch restarts with the new config. If the panel or one of its
/// GPIO lines is missing, watch waits for it. The last page stays on the display when watch exits.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The command to run, with its words joined and passed to sh -c; put lcd's flags before it
    #[arg(required_unless_present = "dir", trailing_var_arg = true)]
    #[arg(value_hint = ValueHint::CommandWithArguments)]
    command: Vec<OsString>,

    /// Show each file in this directory in turn, in name order
    ///
    /// An executable file is run, and any other file is shown as text. The directory is read again
    /// for each rotation. Hidden files, backups and the copies that package managers leave behind
    /// are ignored. A file's name can override --interval, as in 50-weather.10m or rates.2h.py, with
    /// the units that --interval takes.
    #[arg(long, conflicts_with = "command", value_hint = ValueHint::DirPath)]
    dir: Option<PathBuf>,

    #[command(flatten)]
    region: RegionArgs,

    #[command(flatten)]
    alignment: AlignArgs,

    /// How often to rerun the command of the visible page; a number without a unit means seconds
    ///
    /// Runs are aligned to the clock, so with 1m they happen on the minute.
    #[arg(short = 'n', long, value_name = "TIME", default_value = "2s", value_parser = values::duration_or_seconds)]
    interval: Duration,

    /// How long to show each page
    ///
    /// A page with a scrolling row stays until the whole row has been shown. After a minute it
    /// gives way to the other pages, and the row goes on from there at its next turn.
    #[arg(long, value_name = "TIME", default_value = "5s", value_parser = values::duration)]
    page: Duration,

    /// Both the time limit for a run, and how long old output stays after a failure
    ///
    /// A command that runs for longer gets SIGTERM, and SIGKILL a second later. So does any job
    /// that it has left in the background. After a failure, the last good output stays for this
    /// long. The page then shows the command's name and "failed".
    #[arg(long, value_name = "TIME", default_value = "1m", value_parser = values::duration)]
    stale: Duration,

    /// Change the page whenever a line arrives on stdin, such as from `lcd buttons`
    ///
    /// The lines "previous", "prev", "back", "left" and "up" go to the previous page. So does
    /// "NAME left" from a knob of the config. Any other line goes to the next page. A trailing " long", from `lcd buttons --long`, is ignored.
    #[arg(long)]
    keys: bool,

    /// Light the backlight only for this long after the start and after each line of --keys
    ///
    /// While the backlight is off, a line switches it on and does not change the page. When stdin
    /// ends or watch exits, the backlight returns to its earlier setting.
    #[arg(long, value_name = "TIME", requires = "keys", value_parser = values::duration)]
    light: Option<Duration>,

    /// Exit after all the pages have been shown this many times
    ///
    /// The pages do not turn while the panel cannot be reached. The exit status is 1 if that lasts
    /// for longer than the remaining pages would have taken.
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
            keys = Some(session.feed(
                None,
                Stream::new(false),
                Queue::default(),
                Duration::ZERO,
                &Lifetime::PLAIN,
            )?);
        }
        let mut supervisor = Supervisor::new(location, self.stale, config_file, keys)?;
        if self.command.len() > 1 && self.command.iter().any(|word| word.as_bytes().contains(&b' '))
        {
            supervisor.advice = Some(LOST_QUOTES);
        }

        loop {
            let outcome = self.watch(globals, &mut session, &mut supervisor);
            let is_signalled = outcome.as_ref().is_err_and(anyhow::Error::is::<Signalled>);
            match supervisor.config_file.next_session.take() {
                // The config file has changed, so restart with the new session. Any error in
                // `outcome` is about the panel of the old config, and no longer matters.
                Some(next) if !is_signalled => {
                    session = next;
                    session.started_at = Uptime::now();
                }
                _ => return outcome,
            }
            supervisor.stop_runs();
        }
    }

    /// Loads the config, checks the flags against it, and opens a session. This succeeds even if
    /// the panel's device does not exist yet.
    fn open(&self, globals: &Globals) -> Result<Session> {
        let config = globals.load_config()?;
        self.region.or_all_rows(config.size())?;
        if self.light.is_some() {
            config.ensure_possible(&Backlight::On)?;
        }
        globals.open_with(&config, globals.patience().while_running())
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

    /// Shows the pages until `--count` is reached, a signal arrives or the config file changes.
    fn watch(
        &self,
        globals: &Globals,
        session: &mut Session,
        supervisor: &mut Supervisor<'_>,
    ) -> Result<()> {
        let config = &session.panel.config;
        let region = self.region.or_all_rows(config.size())?;
        supervisor.config_file.rom_file.clone_from(&config.rom_file);
        supervisor.knobs = config.knobs.iter().map(|knob| knob.name.clone()).collect();
        supervisor.environment = globals.environment(config)?;
        supervisor.environment.push(("COLUMNS", region.width().to_string().into()));
        supervisor.environment.push(("LINES", region.height().to_string().into()));

        let settings = Settings {
            region,
            align: self.alignment.align,
            interval: self.interval.max(SHORTEST_TIME),
            page_time: self.page.max(SHORTEST_TIME),
            stale: self.stale,
            rounds: self.count,
            backlight_time: if supervisor.has_keys() { self.light } else { None },
        };
        session.panel.reserve(region);
        runner::run(session, Watch::new(settings), supervisor, Lifetime::PLAIN)
    }
}
