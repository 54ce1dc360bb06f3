//! A rectangle of cells.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{
    hardware::hd44780::{Col, Position, Row, Size},
    sys::failure::{Refusal, refuse},
};

/// An inclusive range of rows, written as `2`, `2-4` or `2-`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RowRange {
    first: Row,
    /// `None` means the last row of the panel.
    last: Option<Row>,
}

impl RowRange {
    pub fn is_single(self) -> bool {
        self.last == Some(self.first)
    }
}

impl From<Row> for RowRange {
    fn from(row: Row) -> Self {
        Self { first: row, last: Some(row) }
    }
}

impl FromStr for RowRange {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        if last.trim().is_empty() {
            return Ok(Self { first: first.parse()?, last: None });
        }
        match (first.parse()?, last.parse()?) {
            (first, last) if first <= last => Ok(Self { first, last: Some(last) }),
            (first, last) => Err(format!("the upper row comes first: write {last}-{first}")),
        }
    }
}

/// A rectangle that has at least one cell, and lies entirely within the panel.
///
/// It is stored in the record, so the order of its fields must not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Region {
    origin: Position,
    width: usize,
    height: usize,
}

impl Region {
    pub fn whole(size: Size) -> Self {
        Self { origin: Position::default(), width: size.cols(), height: size.rows() }
    }

    /// Returns the region that starts at column `col`, or an error if it does not fit a panel of
    /// `size`. If `rows` is `None`, it covers every row. If `width` is `None`, it extends to the
    /// right edge.
    pub fn new(
        size: Size,
        rows: Option<RowRange>,
        col: Col,
        width: Option<usize>,
    ) -> Result<Self, Refusal> {
        let row_count = size.rows();
        let cols = size.cols();
        let RowRange { first, last } = rows.unwrap_or_default();
        let last = last.unwrap_or(Row::from_index(row_count - 1).max(first));
        if last.index() >= row_count {
            refuse!("a {size} panel has no row {last}; give a --row from 1 to {row_count}");
        }
        if col.index() >= cols {
            refuse!("a {size} panel has no column {col}; give a --col from 1 to {cols}");
        }
        let room = cols - col.index();
        let width = width.unwrap_or(room);
        if !(1..=room).contains(&width) {
            refuse!(
                "--width {width} does not fit at column {col} of a {size} panel; give 1 to {room}"
            );
        }
        Ok(Self {
            origin: Position { row: first, col },
            width,
            height: last.number() - first.index(),
        })
    }

    pub fn origin(self) -> Position {
        self.origin
    }

    pub fn width(self) -> usize {
        self.width
    }

    pub fn height(self) -> usize {
        self.height
    }

    /// Returns the offset of `position` from the region's top left cell as `(rows, columns)`, or
    /// `None` if `position` is outside the region.
    pub fn offset_of(self, position: Position) -> Option<(usize, usize)> {
        let down = position.row.index().checked_sub(self.origin.row.index())?;
        let right = position.col.index().checked_sub(self.origin.col.index())?;
        if down < self.height && right < self.width { Some((down, right)) } else { None }
    }

    pub fn contains(self, position: Position) -> bool {
        self.offset_of(position).is_some()
    }
}
