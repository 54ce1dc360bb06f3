//! The flags that choose a region, and the place of a line in its row.

use clap::builder::PossibleValue;

use super::values;
use crate::{
    hardware::hd44780::{Col, Row, Size},
    screen::{Region, RowRange},
    sys::failure::Refusal,
    text::Align,
};

/// `--row`, `--col` and `--width`.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct RegionArgs {
    /// The row to use, or a range of rows such as 2-4, or 2- for all rows from the second
    #[arg(long, value_name = "N[-[M]]")]
    row: Option<RowRange>,

    /// The first column to use [default: 1]
    #[arg(long, value_name = "N")]
    col: Option<Col>,

    /// The number of columns to use [default: to the end of the row]
    #[arg(long, value_name = "N", value_parser = values::count::<usize>)]
    pub(super) width: Option<usize>,
}

impl RegionArgs {
    /// Whether the flags select a single row on every panel.
    pub fn is_one_row(&self) -> bool {
        self.row.is_some_and(RowRange::is_single)
    }

    pub fn or_all_rows(&self, size: Size) -> Result<Region, Refusal> {
        Region::new(size, self.row, self.col.unwrap_or_default(), self.width)
    }

    pub fn or_first_row(&self, size: Size) -> Result<Region, Refusal> {
        let rows = self.row.unwrap_or(Row::default().into());
        Region::new(size, Some(rows), self.col.unwrap_or_default(), self.width)
    }
}

/// `--align`.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct AlignArgs {
    /// How to align each line that fits its row
    ///
    /// With justify, tabs divide a line into fields, and stretch to fill the row. If the fields do
    /// not fit, the longest one loses its end, or scrolls while the others stand still. If fewer
    /// than three cells of it would be left, or with --wrap, such a line is laid out as with left.
    /// An empty field needs no gap.
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub align: Align,
}

impl clap::ValueEnum for Align {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Left, Self::Center, Self::Right, Self::Justify]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Left => "left".into(),
            Self::Center => PossibleValue::new("center").alias("centre"),
            Self::Right => "right".into(),
            Self::Justify => "justify".into(),
        })
    }
}
