//! What all writers to a panel know of it between their frames. Nothing here touches a file.

mod notices;
mod plan;
mod raw;

use serde::{Deserialize, Serialize};

pub use self::{
    notices::{Content, Notice, Notices, StartOrder},
    plan::Plan,
    raw::RawModes,
};
use crate::{
    hd44780::Size,
    screen::{Backlight, Screen},
    text::Charset,
};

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
    /// The screen that commands write to, beneath any notices.
    pub base: Screen,
    pub notices: Notices,
    /// The screen that was last sent to the panel.
    pub shown: Screen,
    pub state: State,
    pub raw_modes: RawModes,
    /// While the base's backlight is off, what it was before.
    pub last_lit: Backlight,
}

impl Record {
    /// The record of a panel that nobody has written to.
    pub fn blank(size: Size) -> Self {
        Self::of(Screen::blank(size), State::Unknown)
    }

    /// A record with nothing but its base.
    pub fn of(base: Screen, state: State) -> Self {
        Self {
            shown: base.clone(),
            base,
            state,
            notices: Notices::default(),
            raw_modes: RawModes::default(),
            last_lit: Backlight::On,
        }
    }

    /// Whether [`Self::of`] its base and its state is all there is to it.
    pub fn is_only_base(&self) -> bool {
        let Self { base, notices, shown, state: _, raw_modes, last_lit } = self;
        shown == base
            && *notices == Notices::default()
            && *raw_modes == RawModes::default()
            && *last_lit == Backlight::On
    }

    /// The backlight's setting, from the top notice that has one or else from the base.
    pub fn backlight(&self) -> &Backlight {
        for notice in self.notices.iter() {
            if let Content::Backlight(setting) = &notice.content {
                return setting;
            }
        }
        &self.base.backlight
    }

    /// The screen that should be visible: the base with the notices on top of it.
    pub fn flatten(&self, charset: &Charset) -> Screen {
        let mut layers = Vec::new();
        for notice in self.notices.iter() {
            if let Content::Text(layer) = &notice.content {
                layers.push(layer);
            }
        }
        let mut screen = if layers.is_empty() {
            self.base.clone()
        } else {
            self.base.beneath(&layers, &self.shown, charset)
        };
        screen.backlight = self.backlight().clone();
        screen
    }
}
