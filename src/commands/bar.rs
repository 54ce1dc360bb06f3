use std::{str::FromStr, time::Duration};

use anyhow::Result;

use super::support::{
    Backlog, Feed, Globals, RegionArgs, Session,
    values::{self, Text},
};
use crate::{
    failure::{excerpt, refuse},
    screen::{Cover, Region},
    text::{Bar, LineSink, Page, Piece, Stream},
};

const EXAMPLES: &str = "\
Examples:
  lcd bar 37
  lcd bar --row 2 --label Temp --max 85 61.5
  # One number a line
  seq 100 | lcd bar --row 4";

/// Draw a bar graph, one dot column fine
///
/// The region is row 1 by default. A value beyond the range gives an empty or a full bar. On stdin,
/// a line that is not a number is skipped, unless it is the last.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A number or a percentage; with none, or with -, a number a line from stdin
    value: Option<Text>,

    #[command(flatten)]
    region: RegionArgs,

    /// The value of a full bar
    #[arg(long, value_name = "N", default_value = "100", value_parser = maximum)]
    max: f64,

    /// Text to put before the bar
    #[arg(long, value_name = "TEXT")]
    label: Option<Text>,

    /// The least time between two frames of stdin
    #[arg(long, value_name = "TIME", default_value = "50ms", value_parser = values::duration)]
    interval: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Value {
    Number(f64),
    Percent(f64),
}

impl FromStr for Value {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        // A decimal comma is the work of a locale, but `1,234` could as well be a thousand.
        let number = |text: &str| {
            let parsed = match text.trim().split_once(',') {
                Some((whole, decimals)) if decimals.len() != 3 => {
                    format!("{whole}.{decimals}").parse()
                }
                _ => text.trim().parse(),
            };
            parsed.ok().filter(|number: &f64| number.is_finite()).ok_or(())
        };
        match text.trim_end().strip_suffix('%') {
            Some(percent) => number(percent).map(Self::Percent),
            None => number(text).map(Self::Number),
        }
    }
}

fn maximum(text: &str) -> Result<f64, &'static str> {
    match text.parse() {
        Ok(Value::Number(number) | Value::Percent(number)) if number > 0.0 => Ok(number),
        _ => Err("give a number above 0"),
    }
}

#[derive(Default)]
struct Latest {
    value: Option<Value>,
    /// The last line with anything on it, if that was not a number.
    bad_line: Option<String>,
}

impl LineSink for Latest {
    fn line(&mut self, line: &str) {
        match line.parse() {
            Ok(value) => *self = Self { value: Some(value), bad_line: None },
            Err(()) if line.trim().is_empty() => {}
            Err(()) => self.bad_line = Some(excerpt(line)),
        }
    }

    fn restart(&mut self) {}
}

impl Backlog for Latest {}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config()?;
        let region = self.region.or_first_row(config.size())?;
        let label =
            Stream::lines_of(self.label.as_ref().map_or(&[], |label| &label.0), false)?.join(" ");
        let session = &mut Session::open(globals, config)?;

        let text = Text::joined(self.value.as_slice());
        let feed = Feed::open(text.as_deref(), Stream::new(false), Latest::default(), session)?;
        let newest = |latest: &mut Latest, unfinished: Option<&str>| {
            unfinished.and_then(|line| line.parse().ok()).or(latest.value)
        };
        feed.follow(session, self.interval, newest, |session, value| {
            value.map_or(Ok(()), |value| self.draw(session, region, &label, value))
        })?;
        match feed.look(|latest, _| std::mem::take(latest))?.value {
            Latest { bad_line: Some(line), .. } => {
                refuse!("{line} is not a number; give one such as 37.5")
            }
            Latest { value: None, .. } => refuse!("no number came; give one such as 37.5"),
            Latest { .. } => Ok(()),
        }
    }

    fn draw(&self, session: &mut Session, region: Region, label: &str, value: Value) -> Result<()> {
        let share = match value {
            Value::Number(number) => number / self.max,
            Value::Percent(percent) => percent / 100.0,
        };
        session.frame(|transaction| {
            let page = transaction.write(Cover::Region(region), |typesetter| {
                let mut head = typesetter.line(label);
                head.extend(
                    head.last().filter(|&&last| last != Piece::SPACE).map(|_| Piece::SPACE),
                );
                let cells = region.width().saturating_sub(head.len());
                let bar = Bar { share, cells }.pieces(typesetter);
                let below = [vec![Piece::SPACE; head.len()], bar.clone()].concat();
                let mut rows = vec![[head, bar].concat()];
                rows.resize(region.height(), below);
                Page { rows, is_clipped: cells == 0, rest: None }
            });
            if page.is_clipped {
                refuse!("--label {} leaves no room for the bar; shorten it", excerpt(label));
            }
            Ok(())
        })
    }
}
