//! The execution times of instructions, and the minimum times between edges on the bus. Each figure
//! is the strictest among the HD44780U, ST7066U, AIP31066 and SPLC780D datasheets.

use std::{fmt, time::Duration};

/// The controller's clock, fOSC. Every execution time is a fixed number of its cycles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Oscillator {
    khz: u32,
}

impl Oscillator {
    /// The speed for which datasheets give execution times.
    pub const NOMINAL: Self = Self { khz: 270 };
    /// The slowest speed that the datasheets allow.
    pub const DEFAULT: Self = Self { khz: 190 };
    /// A speed low enough that its waits suit a clone controller of unknown speed.
    pub const CAUTIOUS: Self = Self { khz: 40 };

    pub fn from_khz(khz: u32) -> Result<Self, &'static str> {
        match khz {
            10..=1000 => Ok(Self { khz }),
            _ => Err("give a speed from 10 to 1000 kHz"),
        }
    }

    /// Returns the speed at which the busy flag stays set for `time`, after a transfer that takes
    /// `nominal` at the nominal speed, rounded down. The flag clears half a clock cycle early.
    pub fn from_busy_time(time: Duration, nominal: Duration) -> Self {
        let cycles = nominal.as_secs_f64() * 1e3 * f64::from(Self::NOMINAL.khz) - 0.5;
        Self { khz: (cycles / time.as_secs_f64() / 1e3).clamp(1.0, 9999.0) as u32 }
    }

    /// Returns a speed that is a tenth lower.
    pub fn lowered(self) -> Self {
        Self { khz: (self.khz * 9 / 10).max(1) }
    }

    pub fn khz(self) -> u32 {
        self.khz
    }

    /// Converts `time`, which is an execution time at the speed `from`, to this speed, rounding up.
    fn scale(self, time: Duration, from: Self) -> Duration {
        (time * from.khz + Duration::from_nanos(u64::from(self.khz) - 1)) / self.khz
    }
}

impl fmt::Display for Oscillator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} kHz", self.khz)
    }
}

// Execution times at the nominal speed.
const INSTRUCTION: Duration = Duration::from_micros(39);
const DATA: Duration = Duration::from_micros(43);
/// The time allowed for Clear Display and Return Home at the default speed, not the nominal one.
/// The datasheets give 2.2 ms for that speed, but users have measured 2.4 ms for Clear Display.
const CLEAR: Duration = Duration::from_millis(3);

/// How the driver learns that the controller is ready.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Wait {
    #[default]
    Timed,
    BusyFlag,
}

/// The settings from which the waits between transfers (bytes to or from the controller) are
/// calculated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    pub oscillator: Oscillator,
    pub wait: Wait,
}

impl Default for Timing {
    fn default() -> Self {
        Self { oscillator: Oscillator::DEFAULT, wait: Wait::default() }
    }
}

impl Timing {
    /// The ST7066U datasheet forbids reading the busy flag sooner than this after a transfer.
    pub const BEFORE_POLL: Duration = Duration::from_micros(80);
    /// The wait after the first Function Set in the datasheet's "Initializing by instruction"
    /// procedure. `SECOND_WAKE` is the wait after the second.
    pub const FIRST_WAKE: Duration = Duration::from_micros(4100);
    pub const SECOND_WAKE: Duration = Duration::from_micros(100);

    /// Returns these settings changed to timed waits that are long enough for a controller of
    /// unknown speed.
    pub fn cautious(self) -> Self {
        Self { oscillator: self.oscillator.min(Oscillator::CAUTIOUS), wait: Wait::Timed }
    }

    pub fn instruction(self) -> Duration {
        self.oscillator.scale(INSTRUCTION, Oscillator::NOMINAL)
    }

    pub fn data(self) -> Duration {
        self.oscillator.scale(DATA, Oscillator::NOMINAL)
    }

    /// Returns the wait after an HD44780's slowest instructions, Clear Display and Return Home.
    /// `Profile::execution` also allows for a slower controller.
    pub fn clear(self) -> Duration {
        self.oscillator.scale(CLEAR, Oscillator::DEFAULT)
    }

    /// Returns how long to wait after the busy flag clears. The flag clears half a clock cycle
    /// before the controller accepts the next transfer.
    pub fn after_busy(self) -> Duration {
        Duration::from_nanos(500_000_u64.div_ceil(self.oscillator.khz.into()))
    }
}

/// The shortest times between edges on the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BusTiming {
    /// tAS: the time from a change of RS or R/W to the rise of E.
    pub setup: Duration,
    /// PWEH: how long E stays high. This is also long enough for the data set-up time tDSW (195 ns)
    /// and the read delay tDDR (360 ns).
    pub high: Duration,
    /// tAH: the time from the fall of E to a change of any other line. This is also long enough for
    /// the data hold time tH (10 ns).
    pub hold: Duration,
    /// tcycE: the time from one rise of E to the next.
    pub cycle: Duration,
}

impl BusTiming {
    /// Returns the datasheet's timing, with `setup`, `high` and `hold` each lengthened to at least
    /// `pulse`, and `cycle` to at least twice `pulse`.
    pub fn stretched(pulse: Duration) -> Self {
        let at_least = |nanos| Duration::from_nanos(nanos).max(pulse);
        Self {
            setup: at_least(100),
            high: at_least(480),
            hold: at_least(20),
            cycle: at_least(1200).max(pulse * 2),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_waits_are_those_of_a_190_khz_controller() {
        let timing = Timing::default();
        let waits = [timing.instruction(), timing.data(), timing.clear()];
        assert_eq!(waits.map(|wait| wait.as_nanos()), [55_422, 61_106, 3_000_000]);
    }

    #[test]
    fn the_time_of_the_busy_flag_gives_the_speed_back() {
        let timing = Timing::default();
        let time = timing.data() - timing.after_busy() - Duration::from_nanos(10);
        assert_eq!(Oscillator::from_busy_time(time, DATA), Oscillator::DEFAULT);
    }
}
