//! The [`Transport`] trait, which sends whole bytes to a panel. A transport keeps the controller
//! synchronised to byte boundaries, and gives it time to execute each byte.
//!
//! A transfer is one byte to or from a controller. A frame is one update of the display, made while
//! the panel is locked against other `lcd` processes.

use std::time::Duration;

use anyhow::Result;

use super::{Controller, CursorStyle, Instruction, Origin, Profile, Transfer, Width};

/// The transfers to send to each controller, indexed by `Controller::index`. The second list is
/// empty for a panel with one controller.
pub type Script = [Vec<Transfer>; 2];

/// A completed transfer, as logged in a transport's trace.
#[derive(Clone, Copy, Debug)]
pub struct TraceEntry {
    pub time: Duration,
    pub controller: Controller,
    pub is_read: bool,
    pub transfer: Transfer,
}

/// Sends bytes to a panel, and leaves the controller enough time to execute each one.
///
/// A transport lasts for one frame. It starts with `resynchronise` or `initialise`, and ends with
/// `finish`, even after an error.
pub trait Transport {
    /// Returns the panel's geometry, timing and font table. It may be called at any time.
    fn profile(&self) -> Profile;

    /// Returns true if opening the transport may have made the controller latch stray bits, for
    /// example because E was found high and had to be driven low.
    fn was_disturbed(&self) -> bool;

    /// Synchronises every controller to a byte boundary, whatever state it is in, without clearing
    /// the display. It must be called before the first `send`, and it ends with `set_function`.
    ///
    /// `origin` says what is known about the controller's state. With [`Origin::Idle`] and
    /// [`Origin::IdleAfterRepaint`] the procedure is quick, but it may move the address counter.
    fn resynchronise(&mut self, origin: Origin) -> Result<()>;

    /// Sends one byte, once the controller `to` has had time to execute the previous one. It does
    /// not wait for the new byte to be executed. A transport may queue the byte until `finish`.
    fn send(&mut self, to: Controller, transfer: Transfer) -> Result<()>;

    /// Waits until the last transfer has been sent and executed, so that the next frame, which may
    /// come from another process, finds the controller idle.
    fn finish(&mut self) -> Result<()>;

    /// Returns the log of the transfers made so far, oldest first, and empties it.
    fn take_trace(&mut self) -> Vec<TraceEntry>;

    /// Encodes `instruction` and sends it to one controller.
    fn instruct(&mut self, to: Controller, instruction: Instruction) -> Result<()> {
        self.send(to, instruction.into())
    }

    /// Sends `transfer` to each controller that the panel has.
    fn broadcast(&mut self, transfer: Transfer) -> Result<()> {
        for &controller in self.profile().geometry.controllers() {
            self.send(controller, transfer)?;
        }
        Ok(())
    }

    /// Sends every transfer in `script`. It alternates between the two controllers, so that one
    /// executes its byte while the other is being sent the next.
    fn play(&mut self, script: &Script) -> Result<()> {
        for step in 0..script[0].len().max(script[1].len()) {
            for (controller, transfers) in Controller::BOTH.into_iter().zip(script) {
                if let Some(&transfer) = transfers.get(step) {
                    self.send(controller, transfer)?;
                }
            }
        }
        Ok(())
    }

    /// Runs the datasheet's power-up initialisation, which includes `resynchronise`. It leaves the
    /// display cleared and switched off.
    fn initialise(&mut self) -> Result<()> {
        self.resynchronise(Origin::PowerUp)?;
        self.broadcast(Instruction::DisplayControl { on: false, cursor: CursorStyle::Off }.into())?;
        self.broadcast(Instruction::ClearDisplay.into())?;
        self.broadcast(Instruction::PLAIN_ENTRY.into())
    }

    /// Sends Function Set, and whatever must follow it, as the last step of `resynchronise`.
    fn set_function(&mut self, width: Width) -> Result<()> {
        let profile = self.profile();
        self.broadcast(profile.function_set(width).into())?;
        profile
            .model
            .start_up
            .iter()
            .try_for_each(|&instruction| self.broadcast(instruction.into()))
    }
}
