//! What a frame needs of the way to a panel: whole bytes, in step and in time.

use std::time::Duration;

use anyhow::Result;

use super::{Controller, CursorStyle, Instruction, Model, Origin, Profile, Transfer, Width};

/// The transfers for each controller.
pub type Script = [Vec<Transfer>; 2];

/// A completed transfer.
#[derive(Clone, Copy, Debug)]
pub struct TraceEntry {
    pub time: Duration,
    pub controller: Controller,
    pub is_read: bool,
    pub transfer: Transfer,
}

/// Carries bytes to a panel, and waits for as long as each one takes.
pub trait Transport {
    fn profile(&self) -> Profile;

    /// Whether taking the wires may have sent the controller something.
    fn was_disturbed(&self) -> bool;

    /// Brings the controller, from any state, to the start of a byte, without clearing.
    ///
    /// From [`Origin::Idle`] and [`Origin::IdleAfterRepaint`] it is quick, but may move the address counter.
    fn resynchronise(&mut self, origin: Origin) -> Result<()>;

    fn send(&mut self, to: Controller, transfer: Transfer) -> Result<()>;

    /// Waits out the last instruction, so that the next writer finds the controller idle.
    fn finish(&mut self) -> Result<()>;

    fn take_trace(&mut self) -> Vec<TraceEntry>;

    fn instruct(&mut self, to: Controller, instruction: Instruction) -> Result<()> {
        self.send(to, instruction.into())
    }

    fn broadcast(&mut self, transfer: Transfer) -> Result<()> {
        for &controller in self.profile().geometry.controllers() {
            self.send(controller, transfer)?;
        }
        Ok(())
    }

    /// Serves the controllers in turn, so that each works while the other is addressed.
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

    /// The datasheet's initialisation. It leaves the display clear and off.
    fn initialise(&mut self) -> Result<()> {
        self.resynchronise(Origin::PowerUp)?;
        self.broadcast(Instruction::DisplayControl { on: false, cursor: CursorStyle::Off }.into())?;
        self.broadcast(Instruction::ClearDisplay.into())?;
        self.broadcast(Instruction::PLAIN_ENTRY.into())
    }

    /// What ends every resynchronisation.
    fn set_function(&mut self, width: Width) -> Result<()> {
        let profile = self.profile();
        self.broadcast(profile.function_set(width).into())?;
        if profile.timing.model == Model::Ws0010 {
            self.broadcast(Instruction::ModeAndPower { graphics: false, power: true }.into())?;
        }
        Ok(())
    }
}
