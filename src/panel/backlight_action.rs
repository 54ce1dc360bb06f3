//! Decides what a frame (one update of the display) does to the backlight.

use anyhow::Result;

use super::backlight::BacklightDriver;
use crate::screen::Backlight;

/// What is known about the frame that is about to be sent.
#[derive(Clone, Copy, Default)]
pub struct Frame {
    /// The process is `lcd backlight --hold`.
    pub holds_lines: bool,
    /// The command has asked for a backlight setting.
    pub is_requested: bool,
    /// The panel has no record (the file with its shared state) yet, as after a boot.
    pub is_first: bool,
    /// The wanted setting is not the one that was last sent, for example because a temporary
    /// setting (`--for`) has expired.
    pub is_outdated: bool,
    /// The frame sends the whole screen, and not only what has changed.
    pub is_repaint: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BacklightAction {
    Hold,
    Set,
    /// Switches the light on for the first time.
    Start,
    /// Like `Set`, but ignores errors: `lcd print` must work without write permission on the LED.
    CatchUp,
    /// Sends the setting again, in case the chip lost power.
    Restore,
    Nothing,
}

impl BacklightAction {
    pub fn for_frame(frame: Frame) -> Self {
        match frame {
            Frame { holds_lines: true, .. } => Self::Hold,
            Frame { is_requested: true, .. } => Self::Set,
            Frame { is_first: true, .. } => Self::Start,
            Frame { is_outdated: true, .. } => Self::CatchUp,
            Frame { is_repaint: true, .. } => Self::Restore,
            _ => Self::Nothing,
        }
    }

    pub fn apply(self, driver: &mut dyn BacklightDriver, wanted: &Backlight) -> Result<()> {
        match self {
            Self::Hold => driver.hold(wanted)?,
            Self::Set => driver.set(wanted)?,
            Self::Start => driver.start()?,
            Self::CatchUp => drop(driver.set(wanted)),
            Self::Restore => driver.restore(wanted),
            Self::Nothing => {}
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::{BacklightAction::*, *};

    #[test]
    fn each_reason_overrides_those_before_it() {
        let partial = Frame::default();
        let repaint = Frame { is_repaint: true, ..partial };
        let outdated = Frame { is_outdated: true, ..repaint };
        let first = Frame { is_first: true, ..outdated };
        let requested = Frame { is_requested: true, ..first };
        let held = Frame { holds_lines: true, ..requested };
        let actions =
            [partial, repaint, outdated, first, requested, held].map(BacklightAction::for_frame);
        assert_eq!(actions, [Nothing, Restore, CatchUp, Start, Set, Hold]);
    }
}
