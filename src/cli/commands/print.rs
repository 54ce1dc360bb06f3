use std::time::Duration;

use anyhow::Result;

use crate::{
    cli::options::{
        AlignArgs, Globals, JobArgs, RegionArgs,
        values::{self, Text},
    },
    runner::animation::{Marquees, Newest, Pager, Pipe, Queue, Screenful, ScrollingPipe},
    runner::{self, Caller, Feed, Lifetime, Mark},
    screen::Region,
    screen::canvas::{Canvas, Keep, Printer, Style},
    sys::failure::{Refusal, refuse},
    text::{BigFont, Stream, escape_advice},
};

const EXAMPLES: &str = r#"Examples:
  lcd print --row 2 "hello"
  lcd print --row 1 --col 11 --align right "21.5°C"
  lcd print --for 5s "Door open"
  lcd print -e 'Hello\nWorld'
  # Put a label at the left and a value at the right
  lcd print --align justify -e 'Temp\t21.5°C'
  # Put -- before text that might start with a dash. Quote it, or an empty one means stdin
  lcd print -- "$text"
  # Follow a log on both rows
  tail -f app.log | lcd print --row 1-2
  # Move the rows that do not fit
  ping example.org | lcd print --scroll
  # Show -- if no reading has come for three minutes
  sensor | lcd print --row 2 --stale 3m --detach
  # Show a long text one screenful at a time
  lcd print --wrap --page 3s < notes.txt
  lcd print --big --align center "$(date +%H:%M)""#;

const BIG_NEEDS_ROWS: &str = "--big needs a region of at least two rows, such as --row 1-2";

/// Show text from the arguments or from stdin
///
/// The text fills the whole screen, or the region that --row, --col and --width select. Each line
/// of text takes one row. The rest of the region is cleared, and nothing outside it changes.
///
/// Stdin is shown as it arrives. If there are more lines than rows, lcd shows the first lines of an
/// argument, but the newest lines of stdin. With --wrap, a line that is too tall for the region
/// shows its beginning.
///
/// A form feed starts a new screen at the top row. So a program can keep one lcd print open, and
/// write a form feed and then the rows for each screen. Rows that have not come yet keep their old
/// text until the input has been quiet for 0.1 s, and for 0.5 s at most.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The text, with its words joined by spaces; omit it, or give -, to read stdin
    text: Vec<Text>,

    #[command(flatten)]
    region: RegionArgs,

    #[command(flatten)]
    alignment: AlignArgs,

    /// Wrap long lines between words instead of cutting them off
    #[arg(long)]
    wrap: bool,

    /// Scroll long lines instead of cutting them off
    ///
    /// With --align justify, only the longest field moves. Once the input has ended, the command
    /// ends when each row has been shown whole. If another command writes
    /// into the region, the rows stand at their start until the next input.
    #[arg(long, conflicts_with_all = ["wrap", "big", "strict", "at_cursor", "page", "stdout"])]
    scroll: bool,

    /// Fail if the text does not fit, or has a character that cannot be shown
    ///
    /// Without this flag, lcd cuts the text off, and replaces such a character with a similar one
    /// or with a question mark.
    #[arg(long, conflicts_with = "best_effort")]
    strict: bool,

    /// Interpret backslash escapes in the text
    ///
    /// The escapes are \n, \t, \\, \0 to \7 (a custom character from `lcd cgram-load`), \xNN (a
    /// code in the panel's built-in character set) and \u{...} (a Unicode code point).
    #[arg(short, long)]
    escapes: bool,

    /// Write at the cursor and move it past the text, without clearing anything else
    #[arg(long, conflicts_with_all = ["row", "col", "width", "align", "big", "page"])]
    at_cursor: bool,

    /// Draw digits and the signs : . - % in a large font
    ///
    /// They are two rows high, or four if the region has four rows. Text that is too wide for the
    /// large font is shown in ordinary characters.
    #[arg(long, conflicts_with = "wrap")]
    big: bool,

    /// Show long text one screenful at a time, each for this long
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    #[arg(conflicts_with_all = ["detach", "best_effort"])]
    page: Option<Duration>,

    /// Show the text for this long, then restore the screen
    ///
    /// The command keeps running until the time is up. Meanwhile other commands can update the
    /// screen underneath the text. When reading stdin, each new line restarts the time.
    #[arg(long = "for", value_name = "TIME", value_parser = values::duration, conflicts_with = "at_cursor")]
    notice_time: Option<Duration>,

    /// Replace the text with -- once no text has come for this long
    ///
    /// The command keeps running until then, even after its input has ended, unless other commands
    /// have replaced all of its text. A signal shows -- at once, but SIGKILL leaves the text. If stdin
    /// ends with nothing in it, the text that is on show stays until it is too old.
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    #[arg(conflicts_with_all = ["notice_time", "at_cursor", "page", "stdout"])]
    stale: Option<Duration>,

    #[command(flatten)]
    job: JobArgs,

    /// Print the rows as text on stdout instead of on the panel, for scripts that `lcd watch` runs
    #[arg(long, conflicts_with_all = ["at_cursor", "page", "notice_time", "detach", "best_effort"])]
    stdout: bool,

    /// The minimum time between updates of the display when reading stdin
    #[arg(long, value_name = "TIME", default_value = "50ms", value_parser = values::duration)]
    interval: Duration,
}

/// The four ways in which `print` works.
enum Mode<'a> {
    /// Prints the rows on stdout, and does not open the panel.
    Stdout,
    /// Shows this text from the arguments in a single update of the display, and exits.
    OneFrame(&'a [u8]),
    /// Shows the text one screenful at a time, each for this long.
    Pages(Duration),
    /// Keeps running, to follow stdin or to wait for `--for`, `--stale` or `--scroll`.
    Running,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        self.job.check_region(&self.region)?;
        if self.big && self.region.is_one_row() {
            refuse!("{BIG_NEEDS_ROWS}");
        }
        let rules_out_best_effort = self.strict || self.page.is_some() || self.stdout;
        let show = |caller| self.show(globals, caller);
        self.job.run(globals, self.text.is_empty(), rules_out_best_effort, show)
    }

    fn show(&self, globals: &Globals, caller: Caller) -> Result<()> {
        let config = globals.load_config()?;
        let region = self.region.or_all_rows(config.size())?;
        let text = Text::to_show(&self.text, self.escapes);
        let mut printer = self.printer(region, text.is_some())?;
        let stream = Stream::new(self.escapes);
        let mut backlog = match text {
            Some(_) => Newest::all(),
            None => Newest::new(if self.big { 1 } else { region.height() }),
        };
        backlog.wrap_width = self.wrap.then_some(region.width());
        let align = self.alignment.align;
        let mark = Mark { region, align, label: String::new() };
        let lifetime = Lifetime::new(self.notice_time, self.stale, mark);
        let text = text.as_deref();
        match self.mode(text) {
            Mode::Stdout => {
                let mut feed = Feed::open(text, stream, backlog, self.interval, &lifetime)?;
                let lines = feed.last_batch()?.lines;
                runner::print_rows(&config, region, |canvas| {
                    printer.print(canvas, &lines).map(drop)
                })
            }
            Mode::OneFrame(text) => {
                let mut session = globals.open_for(&config, caller)?;
                let lines = Stream::lines_of(text, self.escapes)?;
                session.frame(|canvas| printer.print(canvas, &lines).map(drop))
            }
            Mode::Pages(page_time) => {
                let mut session = globals.open_for(&config, caller)?;
                let queue = Queue::default();
                let mut feed = session.feed(text, stream, queue, self.interval, &lifetime)?;
                runner::run(&mut session, Pager::new(printer, page_time), &mut feed, lifetime)
            }
            Mode::Running => {
                let mut session = globals.open_for(&config, caller)?;
                let mut feed = session.feed(text, stream, backlog, self.interval, &lifetime)?;
                if self.scroll {
                    let is_timed = self.notice_time.or(self.stale).is_some();
                    let marquees = Marquees::with_pause(region, align);
                    let pipe = ScrollingPipe::new(marquees, is_timed, |canvas, lines, block| {
                        self.advise_on_escapes(canvas, lines);
                        printer.advise_on_scrolled(canvas, lines, block);
                    });
                    return runner::run(&mut session, pipe, &mut feed, lifetime);
                }
                let pipe = Pipe::new(|canvas, Screenful { lines, last_line, earlier, .. }| {
                    self.advise_on_escapes(canvas, &lines);
                    printer.last_line = last_line;
                    printer.print_over(canvas, &lines, &earlier).map(drop)
                });
                runner::run(&mut session, pipe, &mut feed, lifetime)
            }
        }
    }

    /// Gives a hint if the newest line of stdin seems to be meant for `--escapes`.
    fn advise_on_escapes(&self, canvas: &mut Canvas<'_>, lines: &[String]) {
        if let (Some(newest), true) = (lines.last(), self.text.is_empty() && !self.escapes) {
            canvas.effects.hints.extend(escape_advice(newest.as_bytes(), false));
        }
    }

    /// Chooses the mode. `text` is the joined arguments, or `None` if the text comes from stdin.
    fn mode<'a>(&self, text: Option<&'a [u8]>) -> Mode<'a> {
        match (self.page, text, self.notice_time.or(self.stale)) {
            _ if self.stdout => Mode::Stdout,
            (Some(page_time), ..) => Mode::Pages(page_time),
            (None, Some(text), None) if !self.scroll => Mode::OneFrame(text),
            _ => Mode::Running,
        }
    }

    fn printer(&self, region: Region, has_arguments: bool) -> Result<Printer, Refusal> {
        let style = if self.big {
            let Some(font) = BigFont::fitting(region.height()) else {
                refuse!("{BIG_NEEDS_ROWS}");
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
        let plain = Printer::plain(region, keep);
        Ok(Printer {
            style,
            align: self.alignment.align,
            wraps: self.wrap,
            is_strict: self.strict,
            ..plain
        })
    }
}
