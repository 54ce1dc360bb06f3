//! The flags that choose a region, which is the rectangle of the screen that a command fills.

use super::values;
use crate::{
    hardware::hd44780::{Col, Row, Size},
    screen::{Region, RowRange},
    sys::failure::Refusal,
};

/// `--row`, `--col` and `--width`.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct RegionArgs {
    /// The row to use, or a range of rows such as 2-4
    #[arg(long, value_name = "N[-M]")]
    row: Option<RowRange>,

    /// The first column to use [default: 1]
    #[arg(long, value_name = "N")]
    col: Option<Col>,

    /// The number of columns to use [default: to the end of the row]
    #[arg(long, value_name = "N", value_parser = values::count::<usize>)]
    width: Option<usize>,
}

impl RegionArgs {
    pub fn or_all_rows(&self, size: Size) -> Result<Region, Refusal> {
        Region::new(size, self.row, self.col.unwrap_or_default(), self.width)
    }

    pub fn or_first_row(&self, size: Size) -> Result<Region, Refusal> {
        let rows = self.row.unwrap_or(Row::default().into());
        Region::new(size, Some(rows), self.col.unwrap_or_default(), self.width)
    }
}
