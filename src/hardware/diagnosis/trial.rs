//! Finds out whether a timing works, by writing with it and reading back with cautious waits.
//!
//! The measures alone cannot tell. The busy flag may not be read until most instructions have
//! finished, and real controllers do not keep the datasheets' ratios between their times.

use anyhow::Result;

use super::Speeds;
use crate::hardware::hd44780::{
    Address, Controller, Driver, Instruction, Origin, Oscillator, Profile, Timing, Transfer,
    Transport, Wait,
};

/// A controller whose wires work, with what is known of it.
pub struct Trial<'a, 'bus> {
    pub driver: &'a mut Driver<'bus>,
    pub controller: Controller,
    pub speeds: &'a Speeds,
    /// The DDRAM addresses that fail with any timing.
    pub bad_cells: &'a [Address],
}

impl Trial<'_, '_> {
    /// Whether the controller loses nothing with `timing`. It leaves the display cleared.
    pub fn passes(&mut self, timing: Timing) -> Result<bool> {
        // A pause of this process could hide a wait that is too short, where that comes only once.
        let timed = if timing.wait == Wait::Timed { timing } else { timing.cautious() };
        if self.speeds.outlast(Profile { timing: timed, ..self.driver.profile() }) {
            return Ok(false);
        }
        let start = Instruction::SetAddress(Address::Ddram(0));
        let mut passes = true;
        for first in [Instruction::ClearDisplay, Instruction::ReturnHome, start] {
            passes = passes && self.keeps_pattern(timing, first)?;
        }
        self.driver.instruct(self.controller, Instruction::ClearDisplay)?;
        Ok(passes)
    }

    /// Returns a speed for the config, with a margin. The search goes down from `fastest`.
    pub fn safe_speed(&mut self, fastest: Oscillator) -> Result<Oscillator> {
        let mut timing = Timing { oscillator: fastest, wait: Wait::Timed };
        while timing.oscillator > Oscillator::CAUTIOUS && !self.passes(timing)? {
            timing.oscillator = timing.oscillator.lowered();
        }
        Ok(timing.oscillator.lowered())
    }

    /// Starts as a frame does, moves to the first cell with `first`, and fills DDRAM. Returns
    /// whether every byte arrived in its place.
    fn keeps_pattern(&mut self, timing: Timing, first: Instruction) -> Result<bool> {
        let Profile { timing: cautious, geometry, .. } = self.driver.profile();
        let addresses: Vec<Address> = geometry.line_mode().addresses().collect();
        let byte = |address: Address| address.counter().wrapping_mul(37) ^ first.encode();

        self.driver.set_timing(timing);
        let written = self.write(first, addresses.iter().copied().map(byte));
        self.driver.set_timing(cautious);
        written?;
        // A lost nibble may have turned the other ones into any instructions.
        self.driver.resynchronise(Origin::Unknown)?;
        self.driver.instruct(self.controller, Instruction::PLAIN_ENTRY)?;
        let read = self.driver.read_ram(self.controller, Address::Ddram(0), addresses.len())?;
        let mut cells = addresses.into_iter().zip(read);
        Ok(cells.all(|(address, got)| got == byte(address) || self.bad_cells.contains(&address)))
    }

    fn write(&mut self, first: Instruction, bytes: impl Iterator<Item = u8>) -> Result<()> {
        self.driver.resynchronise(Origin::Idle)?;
        self.driver.instruct(self.controller, Instruction::SetAddress(Address::Ddram(1)))?;
        self.driver.instruct(self.controller, first)?;
        for byte in bytes {
            self.driver.send(self.controller, Transfer::data(byte))?;
        }
        Ok(())
    }
}
