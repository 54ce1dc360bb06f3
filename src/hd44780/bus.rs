//! What the driver needs of a wiring: single pulses on E, and pauses between them.

use std::time::Duration;

use anyhow::Result;

/// A controller on the panel. Only a 40x4 has a second one, with its own E.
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
    /// RS low: takes instructions, and answers with the busy flag and the address counter.
    Instruction,
    /// RS high.
    Data,
}

/// How many data lines are wired.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    Four,
    Eight,
}

impl Width {
    /// The wired lines, as bits of D7 to D0.
    pub fn mask(self) -> u8 {
        match self {
            Self::Four => 0xF0,
            Self::Eight => 0xFF,
        }
    }
}

/// What the data lines carried while E was high.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub bits: u8,
    /// From the end of the last write to the start of this read.
    pub since_write: Duration,
}

/// The wires to a panel. Bits are always D7 to D0, so a 4-bit bus carries the upper half.
pub trait Bus {
    fn width(&self) -> Width;

    /// Whether E was high when the bus was taken, so that taking it latched something.
    fn was_disturbed(&self) -> bool;

    /// Latches `bits` with one pulse on E.
    fn write(&mut self, to: Controller, register: Register, bits: u8) -> Result<()>;

    /// Reads with one pulse on E. Fails, without raising R/W, where reading is not allowed.
    fn read(&mut self, from: Controller, register: Register) -> Result<Sample>;

    /// Reads the data lines with E low, when no panel drives them.
    fn read_idle(&mut self) -> Result<u8>;

    /// Keeps the next pulse to `controller` at least `time` after the pulse just given.
    fn delay(&mut self, controller: Controller, time: Duration);

    /// Waits out every delay and leaves E and R/W low.
    fn finish(&mut self) -> Result<()>;

    /// The time on the bus's own clock.
    fn now(&self) -> Duration;
}
