mod pages;

use std::time::Duration;

use anyhow::Result;
use clap::builder::PossibleValue;

use super::support::{
    Feed, Globals, Newest, RegionArgs, Session, output,
    values::{self, Text},
};
use crate::{
    display::Transaction,
    failure::{excerpt, refuse},
    hd44780::Position,
    screen::{Cover, Region},
    text::{Align, BigFont, Layout, Page, Stream},
};

const EXAMPLES: &str = r#"Examples:
  lcd print --row 2 "hello"
  lcd print --row 1 --col 15 --align right "21.5°C"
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

    /// Draw digits and : . - % two rows high, or four in a four-row region
    #[arg(long, conflicts_with = "wrap")]
    big: bool,

    /// Show every page in turn, each for this long
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    page: Option<Duration>,

    /// The least time between two frames of stdin
    #[arg(long, value_name = "TIME", default_value = "50ms", value_parser = values::duration)]
    interval: Duration,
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

/// Which lines are shown when there are too many.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keep {
    First,
    Newest,
    /// The first, with the rest to follow on later pages.
    All,
}

struct Printer<'a> {
    args: &'a Args,
    region: Region,
    big_font: Option<BigFont>,
    /// Where the cursor stood at the first frame.
    start: Option<Position>,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config()?;
        let region = self.region.or_all_rows(config.size())?;
        let big_font = BigFont::fitting(region.height()).filter(|_| self.big);
        if self.big && big_font.is_none() {
            refuse!("--big needs a region of at least two rows, such as --row 1-2");
        }
        let mut printer = Printer { args: self, region, big_font, start: None };
        let (text, stream) = (Text::joined(&self.text), Stream::new(self.escapes));
        let session = &mut Session::open(globals, config)?;

        match (self.page, text) {
            (Some(pause), text) => {
                let feed = Feed::open(text.as_deref(), stream, pages::Queue::default(), session)?;
                pages::turn(session, &feed, pause, self.interval, |session, lines| {
                    printer.print(session, lines, Keep::All)
                })
            }
            (None, Some(text)) => {
                let page =
                    printer.print(session, &Stream::lines_of(&text, self.escapes)?, Keep::First)?;
                loss(&page, Keep::First).into_iter().for_each(output::hint);
                Ok(())
            }
            (None, None) => {
                let backlog = Newest::new(if self.big { 1 } else { region.height() });
                let feed = Feed::open(None, stream, backlog, session)?;
                feed.follow(session, self.interval, Newest::with, |session, lines| {
                    printer.print(session, &lines, Keep::Newest).map(drop)
                })
            }
        }
    }
}

impl Printer<'_> {
    fn print(&mut self, session: &mut Session, lines: &[String], keep: Keep) -> Result<Page> {
        session.frame(|transaction| {
            let page = if self.args.at_cursor {
                self.write_at_cursor(transaction, lines, keep)
            } else {
                self.write_in_region(transaction, lines, keep)
            };
            match loss(&page, keep).filter(|_| self.args.strict) {
                Some(loss) => refuse!("refused by --strict: {loss}"),
                None => Ok(page),
            }
        })
    }

    fn layout(&self) -> Layout {
        let (width, height) = (self.region.width(), self.region.height());
        Layout { width, height, indent: 0, align: self.args.align, wraps: self.args.wrap }
    }

    fn write_in_region(
        &self,
        transaction: &mut Transaction<'_>,
        lines: &[String],
        keep: Keep,
    ) -> Page {
        let layout = self.layout();
        transaction.write(Cover::Region(self.region), |typesetter| match (self.big_font, keep) {
            (Some(font), _) => font.page(lines, layout.width, layout.align, typesetter),
            (None, Keep::Newest) => layout.last_page(lines, typesetter),
            (None, Keep::First | Keep::All) => layout.first_page(lines, typesetter),
        })
    }

    fn write_at_cursor(
        &mut self,
        transaction: &mut Transaction<'_>,
        lines: &[String],
        keep: Keep,
    ) -> Page {
        let start = *self.start.get_or_insert(transaction.screen.cursor.position);
        let (row, indent) = (start.row.index(), start.col.index());
        let layout = Layout { height: self.region.height() - row, indent, ..self.layout() };
        let skipped =
            if keep == Keep::Newest { lines.len().saturating_sub(layout.height) } else { 0 };
        let page =
            transaction.write(Cover::From(start), |it| layout.first_page(&lines[skipped..], it));

        // After a full row the cursor starts the next, and it stops in the very last cell.
        let (down, length) =
            (page.rows.len().saturating_sub(1), page.rows.last().map_or(0, Vec::len));
        let end = (row + down) * layout.width + length + if down == 0 { indent } else { 0 };
        let reached = transaction.screen.size().positions().take(end + 1).last();
        transaction.screen.cursor.position = reached.unwrap_or(start);
        page
    }
}

/// What was lost of the text, and what to do about it.
fn loss(page: &Page, keep: Keep) -> Option<String> {
    if page.is_clipped {
        return Some("the text is too long and is clipped; try --wrap, or `lcd scroll`".into());
    }
    if page.rest.is_some() && keep != Keep::All {
        return Some("the text has too many rows and is clipped; try --page 2s".into());
    }
    let missing = page.rows.iter().flatten().find_map(|piece| piece.stands_for)?;
    Some(format!(
        "{} (U+{:04X}) is substituted, for want of a glyph or of a free slot; see `lcd cgram-load --help`",
        excerpt(&missing.to_string()),
        u32::from(missing)
    ))
}
