use std::time::{Duration, Instant};

use anyhow::Result;
use clap::builder::PossibleValue;

use super::support::{
    Feed, Globals, Newest, RegionArgs, Session,
    values::{self, Text},
};
use crate::{
    failure::refuse,
    hd44780::Direction,
    screen::{Cover, Region},
    text::{LINE_LIMIT, Marquee, Motion, Stream},
};

const EXAMPLES: &str = r#"Examples:
  # In the background, until something else is printed on row 2
  lcd scroll --row 2 "A headline that is too long for the panel" &
  lcd scroll --row 1 --col 5 --width 10 --bounce --count 2 "There and back again"
  # Each new line replaces the text
  tail -f titles.log | lcd scroll --row 4
  lcd scroll --shift --count 1"#;

/// The least time between two changes of text from stdin.
const LINE_INTERVAL: Duration = Duration::from_millis(50);
/// A marquee that falls further behind than this, as after Ctrl-Z, does not race to catch up.
const LONGEST_BACKLOG: Duration = Duration::from_secs(1);

/// Run a marquee in one row
///
/// The region is row 1 by default, and text that fits in it stands still. With no limit, the marquee
/// runs until it is stopped, or until another command writes into its region.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Words to join with spaces; with none, or with -, each line of stdin in turn
    text: Vec<Text>,

    #[command(flatten)]
    region: RegionArgs,

    /// The time for each step
    #[arg(long, value_name = "TIME", default_value = "300ms", value_parser = values::duration)]
    interval: Duration,

    /// End after this many passes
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

/// Steps at fixed times, so that the time a frame takes never adds up.
struct Beat {
    interval: Duration,
    step: u64,
    next_at: Instant,
}

impl Beat {
    fn start(interval: Duration) -> Self {
        Self { interval, step: 0, next_at: Instant::now() + interval }
    }

    fn advance_if_due(&mut self) {
        if let Some(lateness) = Instant::now().checked_duration_since(self.next_at) {
            self.step += 1;
            self.next_at +=
                self.interval + if lateness > LONGEST_BACKLOG { lateness } else { Duration::ZERO };
        }
    }
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config()?;
        let (region, text) = (self.region.or_first_row(config.size())?, Text::joined(&self.text));
        if region.height() > 1 {
            refuse!("a marquee has one row; give --row a single number, and run one for each row");
        }
        if text.as_ref().is_some_and(|text| text.len() > LINE_LIMIT) {
            refuse!("the text is longer than the limit of 64 KiB; shorten it");
        }
        let session = &mut Session::open(globals, config)?;
        let end = self.duration.map(|duration| Instant::now() + duration);
        if !self.shift {
            return self.slide_text(session, region, text.as_deref(), end);
        }
        let unshift = |session: &mut Session| {
            session.frame(|transaction| {
                transaction.screen.shift = 0;
                Ok(())
            })
        };
        session.borrow_glass(|session| self.slide_display(session, end), unshift)
    }

    fn slide_text(
        &self,
        session: &mut Session,
        region: Region,
        text: Option<&[u8]>,
        end: Option<Instant>,
    ) -> Result<()> {
        // The lines of an argument make one text; of stdin, only the newest counts.
        let backlog = Newest::new(if text.is_some() { LINE_LIMIT } else { 1 });
        let feed = Feed::open(text, Stream::new(self.escapes), backlog, session)?;
        session.wait(end, || feed.has_news())?;
        if !feed.has_news() {
            return Ok(());
        }
        let motion =
            Motion { direction: self.direction, bounces: self.bounce, gap: self.gap.into() };
        let mut marquee = Marquee::new(String::new(), region.width(), motion);
        let (mut beat, mut has_drawn) = (Beat::start(self.interval), false);
        loop {
            let (looked_at, sight) = (Instant::now(), feed.look(Newest::with)?);
            let line = sight.value.join(" ");
            if line != marquee.line() {
                (marquee, beat) =
                    (Marquee::new(line, region.width(), motion), Beat::start(self.interval));
            }
            let is_taken = session.transact(|mut transaction| {
                if has_drawn && transaction.screen.is_taken_from(region, transaction.writer()) {
                    return Ok(true);
                }
                transaction.write(Cover::Region(region), |it| marquee.window(beat.step, it).into());
                transaction.paint().map(|()| false)
            })?;
            has_drawn = true;

            // Text that stands still has made its passes, unless more may come.
            let is_counted = marquee.period() > 0 || sight.is_last;
            if is_taken || is_counted && self.has_passed(&beat, marquee.period() as u64) {
                return Ok(());
            }
            let wake_at = end.map_or(beat.next_at, |end| end.min(beat.next_at));
            session.wait(Some(wake_at), || !sight.is_last && feed.has_news())?;
            session.wait(Some(wake_at.min(looked_at + LINE_INTERVAL)), || false)?;
            if end.is_some_and(|end| Instant::now() >= end) {
                return Ok(());
            }
            beat.advance_if_due();
        }
    }

    fn slide_display(&self, session: &mut Session, end: Option<Instant>) -> Result<()> {
        let geometry = session.display.config.profile.geometry;
        let (region, turn) = (Region::whole(geometry.size()), u64::from(geometry.lines().length()));
        let mut beat = Beat::start(self.interval);
        while end.is_none_or(|end| Instant::now() < end) {
            let is_taken = session.transact(|mut transaction| {
                let writer = transaction.writer();
                if beat.step > 0 && transaction.screen.is_taken_from(region, writer) {
                    return Ok(true);
                }
                let left = if self.direction == Direction::Left {
                    beat.step
                } else {
                    turn - beat.step % turn
                };
                transaction.screen.claim(region, writer);
                transaction.screen.shift = (left % turn) as u8;
                transaction.paint().map(|()| false)
            })?;
            if is_taken || self.has_passed(&beat, turn) {
                break;
            }
            session.wait(Some(end.map_or(beat.next_at, |end| end.min(beat.next_at))), || false)?;
            beat.advance_if_due();
        }
        Ok(())
    }

    fn has_passed(&self, beat: &Beat, period: u64) -> bool {
        self.count.is_some_and(|count| beat.step >= u64::from(count) * period)
    }
}
