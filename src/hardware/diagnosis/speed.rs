//! Measures how long the controller stays busy after an instruction.
//!
//! Polling the busy flag in a loop would only measure how long the polls take. Instead, each
//! instruction is sent many times, and the flag is read once after each. A binary search on the
//! delay before that read finds the moment at which the flag clears.

use std::time::Duration;

use anyhow::Result;

use crate::hardware::hd44780::{
    Address, Controller, Driver, Instruction, Oscillator, Profile, Timing, Transfer, Transport,
};

/// How many times a delay is tried before "ready" is believed. A read can happen later than
/// intended but never earlier. One "busy" result is therefore conclusive, whereas "ready" may only
/// mean that the read was late.
const TRIES: usize = 5;
/// The delay at which the search stops doubling. It is longer than any instruction takes at the
/// slowest oscillator speed that can be configured.
const LONGEST: Duration = Duration::from_millis(64);
/// The datasheets' time for Return Home and for Clear Display, at the nominal speed.
const HOME_AND_CLEAR: Duration = Duration::from_micros(1530);
/// A read that comes sooner than this after Clear Display must find the busy flag set.
const LEAST_CLEAR: Duration = Duration::from_micros(400);
/// The error of a measure.
pub const TOLERANCE_PERCENT: u32 = 3;

/// How long one kind of transfer keeps the controller busy.
#[derive(Clone, Debug)]
pub struct Measure {
    pub name: &'static str,
    /// The measured time. If `was_seen_busy` is false, this is only an upper bound.
    pub time: Duration,
    pub was_seen_busy: bool,
    pub datasheet: Duration,
}

/// The measures of one controller.
#[derive(Clone, Debug)]
pub struct Speeds {
    home: Measure,
    address: Measure,
    data: Measure,
    clear: Measure,
}

impl Speeds {
    /// Measures each kind of transfer, and leaves the display cleared.
    pub fn measure(driver: &mut Driver<'_>, controller: Controller) -> Result<Self> {
        let nominal = Timing { oscillator: Oscillator::NOMINAL, ..Timing::default() };
        let clear = HOME_AND_CLEAR.max(driver.profile().model.least_clear);
        let mut measure = |name, transfer, datasheet| -> Result<Measure> {
            let mut stopwatch = Stopwatch { driver, controller, transfer, lag: Duration::MAX };
            let last_busy = stopwatch.last_busy_delay()?;
            let time = last_busy.unwrap_or(Timing::BEFORE_POLL) + stopwatch.lag;
            Ok(Measure { name, time, was_seen_busy: last_busy.is_some(), datasheet })
        };
        let address = Instruction::SetAddress(Address::Ddram(0));
        Ok(Self {
            home: measure("return home", Instruction::ReturnHome.into(), HOME_AND_CLEAR)?,
            address: measure("set address", address.into(), nominal.instruction())?,
            data: measure("write data", Transfer::data(b' '), nominal.data())?,
            clear: measure("clear display", Instruction::ClearDisplay.into(), clear)?,
        })
    }

    pub fn all(&self) -> [&Measure; 4] {
        [&self.home, &self.address, &self.data, &self.clear]
    }

    /// Whether the busy flag was ever seen set. `None` means that it was not, but that the bus may
    /// be too slow to see it.
    pub fn does_flag_rise(&self) -> Option<bool> {
        if self.all().iter().any(|measure| measure.was_seen_busy) {
            return Some(true);
        }
        (self.clear.time < LEAST_CLEAR).then_some(false)
    }

    /// Whether the controller was seen busy after the timed waits of `profile` would have ended.
    pub fn outlast(&self, profile: Profile) -> bool {
        let outlasts = |measure: &Measure, instruction: Instruction| {
            measure.was_seen_busy && measure.time > profile.execution(instruction.into())
        };
        outlasts(&self.home, Instruction::ReturnHome)
            || outlasts(&self.clear, Instruction::ClearDisplay)
    }

    /// Returns the oscillator's speed, if the measures show it.
    ///
    /// A data write takes a fixed number of cycles, but only on a slow controller does it last until
    /// the flag may be read. Return Home can always be timed, but it counts only if it takes as long
    /// as Clear Display, as in the datasheets, and agrees with the data write.
    pub fn oscillator(&self) -> Option<Oscillator> {
        let speed = |measure: &Measure| {
            let speed = Oscillator::from_busy_time(measure.time, measure.datasheet);
            measure.was_seen_busy.then_some(speed)
        };
        let agree = |one: Oscillator, other: Oscillator| {
            one.khz().abs_diff(other.khz()) * 100 <= one.khz() * TOLERANCE_PERCENT
        };
        let by_home = speed(&self.home)
            .filter(|&home| speed(&self.clear).is_some_and(|clear| agree(home, clear)));
        let by_data = speed(&self.data);
        by_home.filter(|&home| by_data.is_none_or(|data| agree(home, data))).or(by_data)
    }
}

struct Stopwatch<'a, 'bus> {
    driver: &'a mut Driver<'bus>,
    controller: Controller,
    transfer: Transfer,
    /// The latency of the bus itself: the smallest amount by which any read so far came later than
    /// its requested delay.
    lag: Duration,
}

impl Stopwatch<'_, '_> {
    /// Returns the longest delay, to within 1%, after which the busy flag is still set. Returns
    /// `None` if the flag is already clear at the earliest time that it may be read.
    fn last_busy_delay(&mut self) -> Result<Option<Duration>> {
        let mut busy = Timing::BEFORE_POLL;
        if !self.is_busy_after(busy)? {
            return Ok(None);
        }
        while busy < LONGEST && self.is_busy_after(busy * 2)? {
            busy *= 2;
        }
        let mut step = busy / 2;
        while step > busy / 200 {
            if self.is_busy_after(busy + step)? {
                busy += step;
            }
            step /= 2;
        }
        Ok(Some(busy))
    }

    fn is_busy_after(&mut self, delay: Duration) -> Result<bool> {
        for _ in 0..TRIES {
            self.driver.instruct(self.controller, Instruction::SetAddress(Address::Ddram(0)))?;
            let status = self.driver.probe(self.controller, self.transfer, delay)?;
            self.lag = self.lag.min(status.since_write.saturating_sub(delay));
            if status.busy {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
