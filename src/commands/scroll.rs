use std::time::Duration;

use anyhow::Result;
use clap::builder::PossibleValue;

use crate::{
    animation::{AsNotice, Each, Limits, Marquees, Newest, Queue, Scroll, Shift},
    failure::refuse,
    hd44780::Direction,
    options::{
        Globals, RegionArgs,
        values::{self, Text},
    },
    runner::{self, NoInput},
    sys::uptime::Uptime,
    text::{LINE_LIMIT, Motion, Stream},
};

const EXAMPLES: &str = r#"Examples:
  # In the background, until something else is printed on row 2
  lcd scroll --row 2 "A headline that is too long for the panel" &
  lcd scroll --row 1 --col 5 --width 10 --bounce --count 2 "There and back again"
  # Each new line replaces the text
  tail -f titles.log | lcd scroll --row 4
  # Each line in turn, round and round
  lcd scroll --each --pause 1s < headlines.txt
  lcd scroll --shift --count 1"#;

/// The least time between two changes of text from stdin.
const LINE_INTERVAL: Duration = Duration::from_millis(50);

/// Run a marquee
///
/// The region is row 1 by default. Several rows take a line each, and text that fits stands still.
/// With no limit, the marquee runs until it is stopped, or until another command writes into its
/// region.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Words to join with spaces; with none, or with -, the newest lines of stdin
    text: Vec<Text>,

    #[command(flatten)]
    region: RegionArgs,

    /// The time for each step
    #[arg(long, value_name = "TIME", default_value = "300ms", value_parser = values::duration)]
    interval: Duration,

    /// Rest for this long at the start of each pass, and at the far end of a bounce
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    pause: Option<Duration>,

    /// Give every line its turn, of one pass or 2s, and go round again when the input has ended
    #[arg(long)]
    each: bool,

    /// Show it as a notice for this long, and then the screen as it is by then
    #[arg(long = "for", value_name = "TIME", value_parser = values::duration)]
    notice_time: Option<Duration>,

    /// End after this many passes, or with --each this many rounds
    #[arg(long, value_name = "N", value_parser = values::count::<u32>)]
    count: Option<u32>,

    /// End after this long
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    duration: Option<Duration>,

    /// The way that the text moves
    #[arg(long, default_value = "left", ignore_case = true)]
    direction: Direction,

    /// Turn back at each end instead of going round; a pass is there and back
    #[arg(long)]
    bounce: bool,

    /// The blank cells between the end of the text and its next start
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = values::count::<u16>)]
    gap: u16,

    /// Read escapes, as print does
    #[arg(short, long)]
    escapes: bool,

    /// Slide the whole screen with the controller's own display shift, and put it back at the end
    #[arg(long, conflicts_with_all = ["text", "row", "col", "width", "bounce", "gap", "escapes"])]
    #[arg(conflicts_with_all = ["pause", "each", "notice_time"])]
    shift: bool,
}

impl clap::ValueEnum for Direction {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Left, Self::Right]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(if *self == Self::Left { "left" } else { "right" }.into())
    }
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config()?;
        let region = self.region.or_first_row(config.size())?;
        let text = Text::joined(&self.text);
        if text.as_ref().is_some_and(|text| text.len() > LINE_LIMIT) {
            refuse!("the text is longer than the limit of 64 KiB; shorten it");
        }
        let mut session = globals.open(&config)?;
        let end = self.duration.map(|duration| Uptime::now() + duration);
        let limits = Limits { passes: self.count, end };
        if self.shift {
            let shift = Shift::new(config.profile.geometry, self.direction, self.interval, limits);
            return runner::run(&mut session, shift, &mut NoInput);
        }

        let marquees = Marquees::new(region, self.motion(), self.interval);
        let stream = Stream::new(self.escapes);
        if self.each {
            let mut feed =
                session.feed(text.as_deref(), stream, Queue::default(), Duration::ZERO)?;
            let each = AsNotice::new(Each::new(marquees, limits), self.notice_time);
            return runner::run(&mut session, each, &mut feed);
        }
        let backlog = if text.is_some() { Newest::all() } else { Newest::new(region.height()) };
        let mut feed = session.feed(text.as_deref(), stream, backlog, LINE_INTERVAL)?;
        let scroll = AsNotice::new(Scroll::new(marquees, limits), self.notice_time);
        runner::run(&mut session, scroll, &mut feed)
    }

    fn motion(&self) -> Motion {
        // In whole steps, so that all rows keep to one beat.
        let step = self.interval.max(Duration::from_millis(1));
        let pause = self.pause.unwrap_or_default().as_nanos().div_ceil(step.as_nanos()) as u64;
        Motion { direction: self.direction, bounces: self.bounce, gap: self.gap.into(), pause }
    }
}
