use std::time::Duration;

use anyhow::Result;

use crate::{
    cli::options::{
        Globals, JobArgs, RegionArgs,
        values::{self, Text},
    },
    runner::animation::{LatestValue, Pipe, Summary},
    runner::{self, Caller, Feed, Lifetime, Mark},
    screen::{Area, Region, canvas::Canvas},
    sys::failure::{Refusal, excerpt, refuse},
    text::{Align, Bar, Reading, Stream},
};

const EXAMPLES: &str = "\
Examples:
  lcd bar 37
  lcd bar --label Disk --percent 62
  lcd bar --row 2 --label Temp --max 85 61.5
  lcd bar --min -90 --max -30 -60dBm
  lcd bar --max 4G 800M
  # Show a volume bar for 2 seconds, then restore the screen
  lcd bar --for 2s --detach --row 2 --label Vol 40
  # Update the bar for each line of stdin
  seq 100 | lcd bar --row 2 --best-effort";

/// Draw a horizontal bar graph
///
/// The bar fills row 1, or the region that --row, --col and --width select. It grows in steps of
/// one column of dots, which is a fifth of a character.
///
/// A name before the value and a unit after it, as in temp=48.3'C or "Load 0.5", are allowed and
/// are not shown. K, M, G or T after the number multiplies it, as in 300K, 800MB or 750MHz. Give
/// --max that letter too, as in --max 100M. A value outside the range gives an empty or a full bar.
///
/// A percentage is a share of the whole bar, so it ignores --min and --max. Any other line that has
/// exactly one percentage in it counts as that value, as the progress lines of wget, `curl -#` and
/// `rsync --info=progress2` do.
///
/// When reading stdin, lcd skips a line that has no value, and exits with status 2 if that line is
/// the last, unless --best-effort is given. Once a line has had a number with no name, every line with a name is skipped too, so
/// that a message such as "Error 404" is not drawn as 404.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A number or a percentage; omit it, or give -, to read one value per line from stdin
    value: Option<Text>,

    #[command(flatten)]
    region: RegionArgs,

    /// The value of an empty bar
    #[arg(long, value_name = "N", default_value = "0", value_parser = limit)]
    min: Reading,

    /// The value of a full bar
    #[arg(long, value_name = "N", default_value = "100", value_parser = limit)]
    max: Reading,

    /// Text to put before the bar
    #[arg(long, value_name = "TEXT")]
    label: Option<Text>,

    /// Show the share of the bar as a whole percentage, in the last four cells of the first row
    #[arg(long)]
    percent: bool,

    /// Show the bar for this long, then restore the screen
    #[arg(long = "for", value_name = "TIME", value_parser = values::duration)]
    notice_time: Option<Duration>,

    /// Replace the bar with -- once no value has come for this long, as `lcd print --stale` does
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    #[arg(conflicts_with_all = ["notice_time", "stdout"])]
    stale: Option<Duration>,

    #[command(flatten)]
    job: JobArgs,

    /// Print the bar as text on stdout instead of on the panel, for scripts that `lcd watch` runs
    #[arg(long, conflicts_with_all = ["notice_time", "detach", "best_effort"])]
    stdout: bool,

    /// The minimum time between updates of the display when reading stdin
    #[arg(long, value_name = "TIME", default_value = "50ms", value_parser = values::duration)]
    interval: Duration,
}

fn limit(text: &str) -> Result<Reading, &'static str> {
    Reading::parse(text).ok_or("give a number, such as 85 or 4G")
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let (min, max) = (self.min.number_beside(&[self.max]), self.max.number_beside(&[self.min]));
        if max <= min {
            refuse!("--max cannot be {max}; give a number above {min}, the --min");
        }
        self.job.check_region(&self.region)?;
        self.job
            .run(globals, self.value.is_none(), self.stdout, |caller| self.show(globals, caller))
    }

    fn show(&self, globals: &Globals, caller: Caller) -> Result<()> {
        let config = globals.load_config()?;
        let region = self.region.or_first_row(config.size())?;
        let label = match &self.label {
            Some(Text(label)) => Stream::lines_of(label, false)?.join(" "),
            None => String::new(),
        };
        let text = Text::joined(self.value.as_slice());
        let stream = Stream::new(false);
        let backlog = LatestValue::new(self.summary(globals));
        if self.stdout {
            let mut feed =
                Feed::open(text.as_deref(), stream, backlog, self.interval, &Lifetime::PLAIN)?;
            let reading = feed.last_batch()?;
            feed.check()?;
            return runner::print_rows(&config, region, |canvas| {
                self.draw(canvas, region, &label, reading)
            });
        }

        let mut session = globals.open_for(&config, caller)?;
        let mark = Mark { region, align: Align::Left, label: label.clone() };
        let lifetime = Lifetime::new(self.notice_time, self.stale, mark);
        let mut feed = session.feed(text.as_deref(), stream, backlog, self.interval, &lifetime)?;
        if text.is_some() && !self.job.best_effort {
            // With `--stale`, a bad argument would otherwise be refused only when the time is up.
            feed.check()?;
        }
        let pipe = Pipe::new(|canvas, reading| self.draw(canvas, region, &label, reading));
        runner::run(&mut session, pipe, &mut feed, lifetime)?;
        Ok(feed.check()?)
    }

    fn summary(&self, globals: &Globals) -> Summary {
        if self.job.best_effort {
            Summary::Skipped
        } else if self.stdout || globals.has_timeout() {
            Summary::Refused
        } else {
            Summary::RefusedWithTip
        }
    }

    /// Returns an error if the value has a multiplier (K, M, G or T), `--max` has none, and the
    /// value is over ten times `--max`. With `25 Mbit/s` and `--max 100`, for example, the user
    /// almost certainly meant a maximum of 100 Mbit/s.
    fn ensure_comparable(&self, reading: Reading) -> Result<(), Refusal> {
        let (Some(multiplier), None) = (reading.multiplier, self.max.multiplier) else {
            return Ok(());
        };
        let (value, max, letter) = (reading.number(), self.max.digits, multiplier.letter);
        if value <= 10.0 * max.abs() {
            return Ok(());
        }
        let mut flags = format!("--max {max}{letter}");
        if self.min.digits != 0.0 && self.min.multiplier.is_none() {
            flags = format!("--min {}{letter} {flags}", self.min.digits);
        }
        refuse!(
            "the {letter} in the value makes it {value}, which is far beyond --max {max}; if the \
             range has the same unit, write `{flags}`"
        )
    }

    fn draw(
        &self,
        canvas: &mut Canvas<'_>,
        region: Region,
        label: &str,
        reading: Option<Reading>,
    ) -> Result<(), Refusal> {
        let Some(reading) = reading else { return Ok(()) };
        self.ensure_comparable(reading)?;
        let Some(share) = reading.share_of(self.min, self.max) else {
            refuse!("in the value's unit, --max is not above --min; write the unit after both");
        };
        let bar = Bar { label, share, shows_percent: self.percent };
        let block = canvas.write(Area::Region(region), |typesetter| {
            bar.block(region.width(), region.height(), typesetter)
        });
        if block.is_clipped && self.percent {
            refuse!(
                "--percent takes four cells, and no room is left for the bar; widen the region, or shorten any --label"
            );
        }
        if block.is_clipped {
            refuse!("--label {} leaves no room for the bar; shorten it", excerpt(label));
        }
        Ok(())
    }
}
