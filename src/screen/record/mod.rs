//! The *record*: the state that all `lcd` processes (the *writers*) share for one panel. This
//! module holds only the data and its logic; `panel/` loads and saves the file.
//!
//! A [`Record`] has a *base*, which is the screen that commands write to, and [`Notices`], which
//! are texts or backlight settings that cover the base for a limited time (`--for`).
//! [`Record::flatten`] combines these into the screen that should be visible.
//!
//! The record also holds the screen that was last sent, and the [`State`] in which the last writer
//! left the controller. From those, [`Record::plan`] makes a [`Plan`] of how much the next update
//! must send. [`RawModes`] tracks the controller modes that `lcd raw` has changed.

mod notices;
mod plan;
mod raw;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use self::{
    notices::{Age, Content, Notice, Notices, StartOrder},
    plan::Plan,
    raw::RawModes,
};
use crate::{
    hardware::hd44780::Size,
    screen::{Backlight, Screen, Writer},
    sys::uptime::Uptime,
    text::Charset,
};

/// The state in which the last writer left the controller.
///
/// It is stored in the record, so the order of its variants must not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum State {
    /// The controller holds the screen in [`Record::shown`].
    Painted,
    /// `lcd raw` has sent its own bytes, so the display may differ from [`Record::shown`].
    Overwritten,
    /// Nothing is known, because the last writer did not finish or there has been no writer yet.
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
    /// While the base's backlight is off, this is the setting from before it was switched off.
    pub last_lit: Backlight,
    /// For each writer of a notice or of the base's cells, when its text was first due. That is the
    /// age of those cells, because each change of a writer covers all the cells that it has.
    pub due_times: BTreeMap<Writer, Uptime>,
}

impl Record {
    /// The record of a panel that nobody has written to.
    pub fn blank(size: Size) -> Self {
        Self::of(Screen::blank(size), State::Unknown)
    }

    /// Returns a record in which `base` is also the screen last sent, with no notices and with
    /// defaults for everything else.
    pub fn of(base: Screen, state: State) -> Self {
        Self {
            shown: base.clone(),
            base,
            state,
            notices: Notices::default(),
            raw_modes: RawModes::default(),
            last_lit: Backlight::On,
            due_times: BTreeMap::new(),
        }
    }

    /// Returns whether [`Self::of`] could rebuild this record from its base and its state, but for
    /// the age of its text.
    pub fn is_only_base(&self) -> bool {
        let Self { base, notices, shown, state: _, raw_modes, last_lit, due_times: _ } = self;
        shown == base
            && *notices == Notices::default()
            && *raw_modes == RawModes::default()
            && *last_lit == Backlight::On
    }

    /// Notes the age of the cells or the notice that `writer` has just written.
    pub fn date(&mut self, writer: Writer, due_at: Uptime) {
        self.due_times.insert(writer, due_at);
        self.due_times.retain(|&it, _| {
            self.notices.of(it).is_some()
                || self.base.cells().any(|(_, cell)| cell.is_written_by(it))
        });
    }

    /// Returns the backlight setting in effect: that of the topmost backlight notice, or else the
    /// base's.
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
