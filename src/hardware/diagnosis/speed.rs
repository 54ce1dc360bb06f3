//! Measures how long the controller stays busy after an instruction.
//!
//! Polling the busy flag in a loop would only measure how long the polls take. Instead, each
//! instruction is sent many times, and the flag is read once after each. A binary search on the
//! delay before that read finds the moment at which the flag clears.

use std::time::Duration;

use anyhow::Result;

use crate::hardware::hd44780::{
    Address, Controller, Driver, Instruction, Oscillator, Timing, Transfer, Transport,
};

/// How many times a delay is tried before "ready" is believed. A read can happen later than
/// intended but never earlier. One "busy" result is therefore conclusive, whereas "ready" may only
/// mean that the read was late.
const TRIES: usize = 5;
/// The delay at which the search stops doubling. It is longer than any instruction takes at the
/// slowest oscillator speed that can be configured.
const LONGEST: Duration = Duration::from_millis(64);

/// How long one kind of transfer keeps the controller busy.
#[derive(Clone, Debug)]
pub struct Measure {
    pub name: &'static str,
    /// The measured time. If `was_seen_busy` is false, this is only an upper bound.
    pub time: Duration,
    pub was_seen_busy: bool,
    pub datasheet: Duration,
}

/// Measures Return Home, Set Address and a data write, and returns the results in that order. Clear
/// Display is not measured, because it would blank the display.
pub fn measure(driver: &mut Driver<'_>, controller: Controller) -> Result<Vec<Measure>> {
    let mut nominal = driver.profile();
    nominal.timing.oscillator = Oscillator::NOMINAL;
    let first_cell = driver.read_ram(controller, Address::Ddram(0), 1)?;
    let subjects = [
        ("return home", Instruction::ReturnHome.into()),
        ("set address", Instruction::SetAddress(Address::Ddram(0)).into()),
        ("write data", Transfer::data(first_cell.first().copied().unwrap_or(b' '))),
    ];
    let mut measures = Vec::new();
    for (name, transfer) in subjects {
        let mut stopwatch = Stopwatch { driver, controller, transfer, lag: Duration::MAX };
        let last_busy = stopwatch.last_busy_delay()?;
        let time = last_busy.unwrap_or(Timing::BEFORE_POLL) + stopwatch.lag;
        let datasheet = nominal.execution(transfer);
        measures.push(Measure { name, time, was_seen_busy: last_busy.is_some(), datasheet });
    }
    Ok(measures)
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
