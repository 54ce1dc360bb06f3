use anyhow::Result;
use clap::builder::PossibleValue;

use crate::{
    cli::options::Globals,
    hardware::hd44780::{Col, CursorStyle, Position, Row},
    screen::{Cursor, Region},
    sys::console,
};

const EXAMPLES: &str = "\
Examples:
  lcd cursor blink --row 2 --col 7
  lcd print --at-cursor \"*\"
  # Ask where the cursor is now; this prints: blink row 2 col 8
  lcd cursor";

/// Set or print the cursor's style and position
///
/// Anything that you leave out is not changed, and later commands keep the settings. With no
/// arguments, lcd prints the current style and position.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// How the cursor looks: hidden, an underline (also called on), a blinking block, or both
    #[arg(ignore_case = true)]
    style: Option<CursorStyle>,

    /// Move the cursor to this row
    #[arg(long, value_name = "N")]
    row: Option<Row>,

    /// Move the cursor to this column
    #[arg(long, value_name = "N")]
    col: Option<Col>,
}

impl clap::ValueEnum for CursorStyle {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).aliases((*self == Self::Line).then_some("on")))
    }
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config()?;
        Region::new(config.size(), self.row.map(Into::into), self.col.unwrap_or_default(), None)?;
        let mut session = globals.open(&config)?;

        if self.style.is_none() && self.row.is_none() && self.col.is_none() {
            let Cursor { position: Position { row, col }, style } =
                session.transact(|transaction| Ok(transaction.record.base.cursor))?;
            return console::write(&format!("{} row {row} col {col}\n", style.name()));
        }
        session.frame(|canvas| {
            let Cursor { position, style } = &mut canvas.base().cursor;
            *style = self.style.unwrap_or(*style);
            position.row = self.row.unwrap_or(position.row);
            position.col = self.col.unwrap_or(position.col);
            Ok(())
        })
    }
}
