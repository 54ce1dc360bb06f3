use std::time::Duration;

use anyhow::Result;
use clap::builder::PossibleValue;

use crate::{
    cli::options::{
        AlignArgs, DetachArgs, Globals, RegionArgs,
        values::{self, Text},
    },
    hardware::hd44780::Direction,
    runner::animation::{Each, InputState, Marquees, Newest, Queue, Scroll, Shift},
    runner::{self, Lifetime, NoEvents},
    sys::failure::refuse,
    text::{LINE_LIMIT, Motion, Stream},
};

const EXAMPLES: &str = r#"Examples:
  # Scroll in the background until something else is printed on row 2
  lcd scroll --row 2 --detach "A headline that is too long for the panel"
  lcd scroll --row 1 --col 5 --width 10 --bounce --count 2 "There and back again"
  # Centre a short title and end, or scroll a long one once
  lcd scroll --align center --count 1 -- "$text"
  # Scroll only the title
  lcd scroll --align justify -e '>\tA title that is too long\t3:45' &
  # Each new line replaces the text
  tail -f titles.log | lcd scroll --row 2
  # Show the lines of a file one after another, and repeat
  lcd scroll --each --pause 1s < headlines.txt
  lcd scroll --shift --count 1"#;

/// The minimum time between two replacements of the text by new lines from stdin.
const LINE_INTERVAL: Duration = Duration::from_millis(50);

/// Scroll text that is too long for its row
///
/// The text scrolls in row 1, or in the region that --row, --col and --width select. If the region
/// has several rows, each shows one line of the text. A line that fits does not move. One pass is a
/// full cycle, after which the text is back where it started.
///
/// Without --count, --duration or --for, the command runs until you stop it, or until another lcd
/// command writes into its region.
///
/// On stdin, a form feed starts a new screen at the top row. So a program can keep one lcd scroll
/// open, and write a form feed and then the rows for each screen. A row keeps its place while only
/// its numbers, or its other fields, change.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The text, with its words joined by spaces; omit it, or give -, to show the newest lines of
    /// stdin
    text: Vec<Text>,

    #[command(flatten)]
    region: RegionArgs,

    #[command(flatten)]
    alignment: AlignArgs,

    /// The time between steps; each step moves the text by one character
    #[arg(long, value_name = "TIME", default_value = "300ms", value_parser = values::duration)]
    interval: Duration,

    /// Pause for this long at the start of each pass, and with --bounce also at the far end
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    pause: Option<Duration>,

    /// Show every line of the input, one after another
    ///
    /// Each line scrolls for one pass, or stays for 2 seconds if it fits. Once the input has ended,
    /// lcd starts again from the first line.
    #[arg(long)]
    each: bool,

    /// Show the text for this long, then restore the screen
    #[arg(long = "for", value_name = "TIME", value_parser = values::duration)]
    notice_time: Option<Duration>,

    /// Exit after this many passes, or with --each after showing all the lines this many times
    ///
    /// A line whose numbers change in the middle of its last pass gets one more, to be shown whole.
    #[arg(long, value_name = "N", value_parser = values::count::<u32>)]
    count: Option<u32>,

    /// Exit after this long
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    duration: Option<Duration>,

    #[command(flatten)]
    background: DetachArgs,

    /// The direction in which the text moves [default: left, or right for right-to-left text]
    #[arg(long, ignore_case = true)]
    direction: Option<Direction>,

    /// Scroll back and forth instead of in a loop; one pass is there and back
    #[arg(long)]
    bounce: bool,

    /// The number of spaces between the end of the text and its repetition
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = values::count::<u16>)]
    gap: u16,

    /// Interpret backslash escapes in the text, as `lcd print -e` does
    #[arg(short, long)]
    escapes: bool,

    /// Scroll everything that is already on the screen, instead of new text
    ///
    /// This uses the controller's display shift instruction. The screen returns to its original
    /// position when the command ends.
    #[arg(long, conflicts_with_all = ["text", "row", "col", "width", "bounce", "gap", "escapes"])]
    #[arg(conflicts_with_all = ["align", "pause", "each", "notice_time"])]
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
        let caller = self.background.start()?;
        let config = globals.load_config()?;
        let region = self.region.or_first_row(config.size())?;
        let text = Text::to_show(&self.text, self.escapes);
        if text.as_ref().is_some_and(|text| text.len() > LINE_LIMIT) {
            refuse!("the text is longer than the limit of 64 KiB; shorten it");
        }
        let mut session = globals.open_for(&config, caller)?;
        let lifetime = self.notice_time.map_or(Lifetime::PLAIN, Lifetime::notice);
        let lifetime = lifetime.limited_to(self.duration);
        if self.shift {
            let direction = self.direction.unwrap_or(Direction::Left);
            let shift = Shift::new(config.profile.geometry, direction, self.interval, self.count);
            return runner::run(&mut session, shift, &mut NoEvents(InputState::Ended), lifetime);
        }

        let marquees = Marquees::new(region, self.alignment.align, self.motion(), self.interval);
        let (text, stream) = (text.as_deref(), Stream::new(self.escapes));
        if self.each {
            let mut feed =
                session.feed(text, stream, Queue::default(), Duration::ZERO, &lifetime)?;
            return runner::run(&mut session, Each::new(marquees, self.count), &mut feed, lifetime);
        }
        let backlog = if text.is_some() { Newest::all() } else { Newest::new(region.height()) };
        let mut feed = session.feed(text, stream, backlog, LINE_INTERVAL, &lifetime)?;
        let mut scroll = Scroll::new(marquees, self.count);
        let has_limit = self.count.is_some() || self.notice_time.or(self.duration).is_some();
        if !has_limit && !self.background.detach {
            scroll.hint_if_standing = Some(
                "the text fits, so it stands still, and lcd scroll keeps running; to end at once, \
                 use `lcd print`, or add --count 1",
            );
        }
        runner::run(&mut session, scroll, &mut feed, lifetime)
    }

    fn motion(&self) -> Motion {
        // Round the pause up to a whole number of steps, so that all rows move on the same ticks.
        let step = self.interval.max(Duration::from_millis(1));
        let pause = self.pause.unwrap_or_default().as_nanos().div_ceil(step.as_nanos()) as u64;
        Motion { direction: self.direction, bounces: self.bounce, gap: self.gap.into(), pause }
    }
}
