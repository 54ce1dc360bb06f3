//! The facts about a panel that its driver needs.

use std::time::Duration;

use super::{FontTable, Geometry, Instruction, Model, Register, Timing, Transfer, Width};

/// What the driver must know about a panel.
#[derive(Clone, Copy, Debug)]
pub struct Profile {
    pub model: &'static Model,
    pub geometry: Geometry,
    pub timing: Timing,
    pub font: FontTable,
}

impl Profile {
    /// Returns the profile with the default timing and font.
    pub fn new(model: &'static Model, geometry: Geometry) -> Self {
        Self { model, geometry, timing: Timing::default(), font: FontTable::default() }
    }

    pub fn function_set(self, width: Width) -> Instruction {
        Instruction::FunctionSet { width, line_mode: self.geometry.line_mode(), font: self.font }
    }

    /// Returns how long the controller takes to execute `transfer`.
    pub fn execution(self, transfer: Transfer) -> Duration {
        match (transfer.register, transfer.byte) {
            (Register::Data, _) => self.timing.data(),
            (Register::Instruction, 0x01) => self.timing.clear().max(self.model.least_clear),
            (Register::Instruction, 0x02 | 0x03) => self.timing.clear(),
            (Register::Instruction, _) => self.timing.instruction(),
        }
    }
}
