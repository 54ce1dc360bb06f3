use std::{
    ffi::{OsStr, OsString},
    path::PathBuf,
    time::Duration,
};

use anyhow::Result;
use clap::ValueHint;

use crate::{
    animation::Queue,
    options::{Globals, RegionArgs, values},
    runner,
    screen::Backlight,
    text::Stream,
    uptime::Uptime,
    watch::{Location, Settings, Sources, Watch},
};

const EXAMPLES: &str = "\
Examples:
  lcd watch -n 1s date +%T
  lcd watch --row 3-4 -n 10s 'mpc current'
  # A page for each file
  lcd watch --dir /etc/lcd.d
  lcd buttons | lcd watch --dir /etc/lcd.d --keys --light 30s";

/// Runs start this long after a second of the time of day, so that a clock is never caught early.
const AFTER_THE_SECOND: Duration = Duration::from_millis(20);
const SHORTEST_TIME: Duration = Duration::from_millis(1);

/// Show the output of a command, or of each file in a directory, as rotating pages
///
/// A line takes a row of the region, by default the whole screen. Output that is taller, or has
/// form feeds, is several pages, and empty output is none. A row that is too long scrolls.
///
/// Sources are run with nothing on stdin, with COLUMNS and LINES set to the region, and with the
/// same config. The first 64 KiB of their output are kept. A run fails if it exits non-zero or takes
/// too long; stderr is told once, and again when the source recovers. One that has given nothing
/// yet is awaited for one page time, and then loses its turn.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Words to join into one command for sh -c; the flags of watch come before them
    #[arg(required_unless_present = "dir", trailing_var_arg = true)]
    #[arg(value_hint = ValueHint::CommandWithArguments)]
    command: Vec<OsString>,

    /// Take each file here, in name order: run it if it is executable, and else show its text
    ///
    /// The directory is read again each round. Hidden files, backups and dpkg's leftovers are skipped.
    #[arg(long, conflicts_with = "command", value_hint = ValueHint::DirPath)]
    dir: Option<PathBuf>,

    #[command(flatten)]
    region: RegionArgs,

    /// How often the source in sight is run
    #[arg(short = 'n', long, value_name = "TIME", default_value = "2s", value_parser = values::duration)]
    interval: Duration,

    /// How long a page stands; longer where a row needs it to be read to its end
    #[arg(long, value_name = "TIME", default_value = "5s", value_parser = values::duration)]
    page: Duration,

    /// How long a source's last good output outlasts its failure, and how long one run may take
    #[arg(long, value_name = "TIME", default_value = "1m", value_parser = values::duration)]
    stale: Duration,

    /// Turn the page at each line of stdin: back for previous, left and up, and else forward
    #[arg(long)]
    keys: bool,

    /// Light the backlight for this long after the start and each key; a key in the dark only lights it
    #[arg(long, value_name = "TIME", requires = "keys", value_parser = values::duration)]
    light: Option<Duration>,

    /// End after this many rounds
    #[arg(long, value_name = "N", value_parser = values::count::<u32>)]
    count: Option<u32>,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config()?;
        let region = self.region.or_all_rows(config.size())?;
        if self.light.is_some() {
            config.ensure_possible(&Backlight::On)?;
        }
        let mut session = globals.open(&config)?;

        let location = match &self.dir {
            Some(directory) => Location::Directory(directory.clone()),
            None => Location::Command(self.command.join(OsStr::new(" "))),
        };
        let mut environment = globals.environment(&config)?;
        environment.push(("COLUMNS", region.width().to_string().into()));
        environment.push(("LINES", region.height().to_string().into()));
        let mut keys = None;
        if self.keys {
            keys =
                Some(session.feed(None, Stream::new(false), Queue::default(), Duration::ZERO)?);
        }
        let mut sources = Sources::new(location, environment, self.stale, keys)?;

        let settings = Settings {
            region,
            interval: self.interval.max(SHORTEST_TIME),
            beat: Uptime::last_whole_second() + AFTER_THE_SECOND,
            page_time: self.page.max(SHORTEST_TIME),
            stale: self.stale,
            rounds: self.count,
            backlight_time: self.light,
        };
        runner::run(&mut session, Watch::new(settings, Uptime::now()), &mut sources)
    }
}
