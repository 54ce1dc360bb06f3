//! The facts about a panel that its driver needs.

use super::{FontTable, Geometry, Instruction, Timing, Width};

/// What the driver must know about a panel.
#[derive(Clone, Copy, Debug)]
pub struct Profile {
    pub geometry: Geometry,
    pub timing: Timing,
    pub font: FontTable,
}

impl Profile {
    pub fn function_set(self, width: Width) -> Instruction {
        Instruction::FunctionSet { width, line_mode: self.geometry.line_mode(), font: self.font }
    }
}
