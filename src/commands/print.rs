use std::time::Duration;

use anyhow::Result;
use clap::builder::PossibleValue;

use crate::{
    animation::{AsNotice, Newest, Pager, Pipe, Queue},
    canvas::{Keep, Printer, Style},
    failure::{Refusal, refuse},
    options::{
        Globals, RegionArgs,
        values::{self, Text},
    },
    runner::{self, Feed},
    screen::Region,
    sys::console,
    text::{self, Align, BigFont, Stream},
};

const EXAMPLES: &str = r#"Examples:
  lcd print --row 2 "hello"
  lcd print --row 1 --col 15 --align right "21.5°C"
  lcd print --for 5s "Door open"
  # Text that is not your own may start with a dash
  lcd print -- "$text"
  # Follow a log on the two lowest rows
  tail -f app.log | lcd print --row 3-4
  # Read a long text, a screen at a time
  lcd print --wrap --page 3s < notes.txt
  lcd print --big --align center "$(date +%H:%M)""#;

/// Show text from the arguments or from stdin
///
/// The text fills a region, by default the whole screen, one line to a row. The rest of the region
/// is blanked, and nothing outside it changes. Of too many lines, arguments keep the first and
/// stdin keeps the newest. Stdin is shown as it arrives.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Words to join with spaces; with none, or with -, stdin
    text: Vec<Text>,

    #[command(flatten)]
    region: RegionArgs,

    /// Where each line stands in its row
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    align: Align,

    /// Break long lines at words instead of clipping them
    #[arg(long)]
    wrap: bool,

    /// Refuse text that would be clipped or substituted
    #[arg(long)]
    strict: bool,

    /// Read the escapes \n, \t, \\, \0 to \7 (a slot), \xNN (a ROM code) and \u{...}
    #[arg(short, long)]
    escapes: bool,

    /// Write only the text's own characters, at the cursor, and advance it
    #[arg(long, conflicts_with_all = ["row", "col", "width", "align", "big", "page"])]
    at_cursor: bool,

    /// Draw digits and : . - % two rows high, or four in a four-row region; plain if they do not fit
    #[arg(long, conflicts_with = "wrap")]
    big: bool,

    /// Show every page in turn, each for this long
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    page: Option<Duration>,

    /// Show it as a notice for this long, and then the screen as it is by then
    #[arg(long = "for", value_name = "TIME", value_parser = values::duration, conflicts_with = "at_cursor")]
    notice_time: Option<Duration>,

    /// Print the region's rows as text, for a page of `lcd watch`, and touch no panel
    #[arg(long, conflicts_with_all = ["at_cursor", "page", "notice_time"])]
    stdout: bool,

    /// The least time between two frames of stdin
    #[arg(long, value_name = "TIME", default_value = "50ms", value_parser = values::duration)]
    interval: Duration,
}

/// The four ways in which `print` works.
enum Mode<'a> {
    /// Prints the rows on stdout, and touches no panel.
    Stdout,
    /// Shows this text from the arguments, and ends.
    OneFrame(&'a [u8]),
    /// Shows the text one page at a time, each for this long.
    Pages(Duration),
    /// Keeps running, to follow stdin or to wait for the end of a notice.
    Running,
}

impl clap::ValueEnum for Align {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Left, Self::Center, Self::Right]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Left => "left".into(),
            Self::Center => PossibleValue::new("center").alias("centre"),
            Self::Right => "right".into(),
        })
    }
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config()?;
        let region = self.region.or_all_rows(config.size())?;
        let text = Text::joined(&self.text);
        let mut printer = self.printer(region, text.is_some())?;
        if self.escapes {
            if let Some(advice) = text.as_deref().and_then(text::octal_habit) {
                console::hint(advice);
            }
        }
        let stream = Stream::new(self.escapes);
        let backlog = match text {
            Some(_) => Newest::all(),
            None => Newest::new(if self.big { 1 } else { region.height() }),
        };
        match self.mode(text.as_deref()) {
            Mode::Stdout => {
                let lines =
                    Feed::open(text.as_deref(), stream, backlog, self.interval)?.last_batch()?;
                runner::print_rows(&config, region, |canvas| {
                    printer.print(canvas, &lines).map(drop)
                })
            }
            Mode::OneFrame(text) => {
                let mut session = globals.open(&config)?;
                let lines = Stream::lines_of(text, self.escapes)?;
                session.frame(|canvas| printer.print(canvas, &lines).map(drop))
            }
            Mode::Pages(page_time) => {
                let mut session = globals.open(&config)?;
                let mut feed =
                    session.feed(text.as_deref(), stream, Queue::default(), self.interval)?;
                let pager = Pager::new(printer, page_time);
                runner::run(&mut session, AsNotice::new(pager, self.notice_time), &mut feed)
            }
            Mode::Running => {
                let mut session = globals.open(&config)?;
                let mut feed = session.feed(text.as_deref(), stream, backlog, self.interval)?;
                let pipe =
                    Pipe::new(|canvas, lines: Vec<String>| printer.print(canvas, &lines).map(drop));
                runner::run(&mut session, AsNotice::new(pipe, self.notice_time), &mut feed)
            }
        }
    }

    /// `text` is the arguments, or `None` for stdin.
    fn mode<'a>(&self, text: Option<&'a [u8]>) -> Mode<'a> {
        match (self.page, text, self.notice_time) {
            _ if self.stdout => Mode::Stdout,
            (Some(page_time), ..) => Mode::Pages(page_time),
            (None, Some(text), None) => Mode::OneFrame(text),
            _ => Mode::Running,
        }
    }

    fn printer(&self, region: Region, has_arguments: bool) -> Result<Printer, Refusal> {
        let style = if self.big {
            let Some(font) = BigFont::fitting(region.height()) else {
                refuse!("--big needs a region of at least two rows, such as --row 1-2");
            };
            Style::Big(font)
        } else if self.at_cursor {
            Style::AtCursor(None)
        } else {
            Style::Plain
        };
        let keep = if self.page.is_some() {
            Keep::All
        } else if has_arguments {
            Keep::First
        } else {
            Keep::Newest
        };
        Ok(Printer {
            region,
            style,
            keep,
            align: self.align,
            wraps: self.wrap,
            is_strict: self.strict,
        })
    }
}
