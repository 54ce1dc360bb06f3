//! What all writers to a panel know of it between their frames. Nothing here touches a file.

mod plan;

use serde::{Deserialize, Serialize};

pub use self::plan::Plan;
use crate::{hd44780::Size, screen::Screen};

/// What the last writer left in the controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum State {
    /// The screen that the record calls shown.
    Painted,
    /// Something else, on purpose.
    Overwritten,
    /// It did not finish.
    Unknown,
}

/// The shared state of one panel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    /// The screen that commands write to.
    pub base: Screen,
    /// The screen that was last sent to the panel.
    pub shown: Screen,
    pub state: State,
}

impl Record {
    /// The record of a panel that nobody has written to.
    pub fn blank(size: Size) -> Self {
        Self { base: Screen::blank(size), shown: Screen::blank(size), state: State::Unknown }
    }

    /// The screen that should be in sight.
    pub fn flatten(&self) -> Screen {
        self.base.clone()
    }
}
