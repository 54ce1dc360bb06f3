//! Lays out lines of text in a region of the screen, as `lcd print` does.

use super::Canvas;
use crate::{
    hardware::hd44780::Position,
    screen::{Area, Region},
    sys::failure::{Refusal, excerpt, refuse},
    text::{Align, BigFont, Block, LastLine, Layout, Place, Typesetter},
};

/// Which lines are shown when there are more than the region can hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    First,
    Newest,
    /// The first lines are shown now, and the caller shows the rest on later pages (`--page`).
    All,
}

/// How the text is typeset.
#[derive(Clone, Copy)]
pub enum Style {
    Plain,
    Big(BigFont),
    /// The text starts at the cursor. The position is `None` until the first [`Printer::print`],
    /// which stores the cursor's position so that later calls start at the same place.
    AtCursor(Option<Position>),
}

/// The settings of one `print`.
pub struct Printer {
    pub region: Region,
    pub style: Style,
    pub keep: Keep,
    /// The state of the last line that [`Self::print`] is given.
    pub last_line: LastLine,
    pub align: Align,
    pub wraps: bool,
    /// Whether to fail if any of the text would be clipped or replaced by a substitute
    /// (`--strict`).
    pub is_strict: bool,
}

impl Printer {
    /// Returns a printer that starts at the top left of `region` and clips long lines.
    pub fn plain(region: Region, keep: Keep) -> Self {
        Self {
            region,
            style: Style::Plain,
            keep,
            last_line: LastLine::Finished,
            align: Align::Left,
            wraps: false,
            is_strict: false,
        }
    }

    pub fn print(&mut self, canvas: &mut Canvas<'_>, lines: &[String]) -> Result<Block, Refusal> {
        self.print_over(canvas, lines, &[])
    }

    /// Prints `lines`. The rows below them keep the text of `earlier`, where that is on show.
    pub fn print_over(
        &mut self,
        canvas: &mut Canvas<'_>,
        lines: &[String],
        earlier: &[String],
    ) -> Result<Block, Refusal> {
        let block = if let Style::AtCursor(start) = self.style {
            let start = start.unwrap_or(canvas.base().cursor.position);
            self.style = Style::AtCursor(Some(start));
            self.print_from(start, canvas, lines)
        } else {
            let rows = if earlier.is_empty() { 0 } else { self.region.height() };
            let are_kept: Vec<_> =
                (0..rows).map(|it| canvas.shows_own_text(self.region, it)).collect();
            canvas.write(Area::Region(self.region), |typesetter| {
                let mut block = self.block(lines, self.last_line, typesetter);
                let old = self.block(earlier, LastLine::Finished, typesetter).rows;
                for (row, &is_kept) in old.into_iter().zip(&are_kept).skip(block.rows.len()) {
                    block.rows.push(if is_kept { row } else { Vec::new() });
                }
                block
            })
        };
        match self.loss(&block) {
            Some(loss) if self.is_strict => refuse!("refused by --strict: {loss}"),
            Some(loss) if self.keep == Keep::First || block.cuts_number => canvas.hint(loss),
            _ => {}
        }
        Ok(block)
    }

    /// Gives the hint of [`Self::print`] for `lines` that scroll, and so are never clipped. `block`
    /// is how they were drawn.
    pub fn advise_on_scrolled(&self, canvas: &mut Canvas<'_>, lines: &[String], mut block: Block) {
        let height = self.region.height();
        block.next = (lines.len() > height).then_some(Place { line: height, offset: 0 });
        if self.keep == Keep::First {
            canvas.effects.hints.extend(self.loss(&block));
        }
    }

    fn block(&self, lines: &[String], last_line: LastLine, typesetter: &Typesetter<'_>) -> Block {
        let layout = self.layout();
        match self.style {
            _ if lines.is_empty() => Block::default(),
            Style::Big(font) => font.block(lines, layout, typesetter),
            _ if self.keep == Keep::Newest => layout.last_block(lines, last_line, typesetter),
            _ => layout.first_block(lines, typesetter),
        }
    }

    fn layout(&self) -> Layout {
        Layout {
            width: self.region.width(),
            height: self.region.height(),
            indent: 0,
            align: self.align,
            wraps: self.wraps,
        }
    }

    /// Writes `lines` from `start` onwards, and moves the cursor to the cell after the text.
    fn print_from(&self, start: Position, canvas: &mut Canvas<'_>, mut lines: &[String]) -> Block {
        let mut layout = self.layout();
        layout.height -= start.row.index();
        layout.indent = start.col.index();
        if self.keep == Keep::Newest {
            lines = &lines[lines.len().saturating_sub(layout.height)..];
        }
        let block =
            canvas.write(Area::From(start), |typesetter| layout.first_block(lines, typesetter));

        // After a full row the cursor moves to the start of the next row, but it never goes beyond
        // the last cell of the screen.
        let last_row = start.row.index() + block.rows.len().saturating_sub(1);
        let margin = if block.rows.len() > 1 { 0 } else { layout.indent };
        let end = last_row * layout.width + margin + block.rows.last().map_or(0, Vec::len);
        let screen = canvas.base();
        screen.cursor.position = screen.size().positions().take(end + 1).last().unwrap_or(start);
        block
    }

    /// Returns a message that says what was clipped or substituted in `block`, and how to avoid
    /// that. Returns `None` if nothing was lost.
    fn loss(&self, block: &Block) -> Option<String> {
        if block.is_clipped {
            return Some(
                "the text is too long and is clipped; try --wrap, or `lcd print --scroll`".into(),
            );
        }
        if block.next.is_some() && self.keep != Keep::All {
            return Some("the text has too many rows and is clipped; try --page 2s".into());
        }
        let missing = block.rows.iter().flatten().find_map(|piece| piece.stands_for)?;
        Some(format!(
            "{} (U+{:04X}) is substituted, because it has no glyph or no slot is free; see `lcd \
             cgram-load --help`",
            excerpt(&missing.to_string()),
            u32::from(missing)
        ))
    }
}
