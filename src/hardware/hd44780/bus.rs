//! The [`Bus`] trait, which is what the driver needs from the wires to a panel: single pulses on
//! the enable pin E, and pauses between them. A pulse is one rise and fall of E.

use std::time::Duration;

use anyhow::Result;

/// A controller on the panel. Only a 40x4 panel has a second one, which has its own E pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Controller {
    First,
    Second,
}

impl Controller {
    pub const BOTH: [Self; 2] = [Self::First, Self::Second];

    pub fn index(self) -> usize {
        self as usize
    }
}

/// The register that RS selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    /// RS is low. A write sends an instruction, and a read returns the busy flag and the address
    /// counter.
    Instruction,
    /// RS is high. A write or a read accesses the controller's memory.
    Data,
}

/// How many data lines are wired.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    Four,
    Eight,
}

impl Width {
    /// Returns a byte with a 1 for each data line that is wired. Bit 7 is D7 and bit 0 is D0.
    pub fn mask(self) -> u8 {
        match self {
            Self::Four => 0xF0,
            Self::Eight => 0xFF,
        }
    }
}

/// The result of one read pulse.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// The levels of the data lines while E was high.
    pub bits: u8,
    /// The time from the end of the last write to the start of this read.
    pub since_write: Duration,
}

/// The wires to a panel, driven one pulse at a time.
///
/// A bus lasts for one frame, and ends with `finish`.
///
/// The bus is responsible for the timing of the edges within a pulse, and the caller for the
/// execution time of each instruction. In every byte, bit 7 is D7 and bit 0 is D0, so a 4-bit bus
/// carries the upper half of the byte.
pub trait Bus {
    /// Returns how many data lines are wired.
    fn width(&self) -> Width;

    /// Returns true if E was high, or may have been, when the bus was opened. Opening the bus
    /// drives E low, and the controller may have latched stray bits on that falling edge.
    fn was_disturbed(&self) -> bool;

    /// Writes `bits` to `register` with one pulse on E, after any pending delay. The bus may queue
    /// the pulse, in which case an error in sending it is returned by a later call.
    fn write(&mut self, to: Controller, register: Register, bits: u8) -> Result<()>;

    /// Reads `register` with one pulse on E, after any pending delay. If the wiring does not allow
    /// reading, this fails without raising R/W.
    fn read(&mut self, from: Controller, register: Register) -> Result<Sample>;

    /// Reads the data lines while E is low, when the panel is not driving them. Only
    /// `diagnosis::echo` calls this, to learn what the lines read as when nothing answers.
    fn read_idle(&mut self) -> Result<u8>;

    /// Makes the next pulse to `controller` wait until at least `time` after the most recent pulse.
    /// The call itself does not block, and it replaces any earlier delay for that controller.
    fn delay(&mut self, controller: Controller, time: Duration);

    /// Sends any queued pulses, waits until every delay has elapsed, and leaves E and R/W low.
    fn finish(&mut self) -> Result<()>;

    /// Returns the time on the bus's own clock, which is virtual in the simulator. `Driver` uses it
    /// for the time-out on the busy flag and for the timestamps in its trace.
    fn now(&self) -> Duration;
}
