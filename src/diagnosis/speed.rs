//! How long the controller stays busy.
//!
//! Polling could only time the polls. So each instruction is sent many times, the flag is read once
//! after each, and the delay before that read closes in on the moment when it falls.

use std::time::Duration;

use anyhow::Result;

use crate::hd44780::{
    Address, Controller, Driver, Instruction, Oscillator, Timing, Transfer, Transport,
};

/// A read can come late but never early, so "busy" is certain and "ready" is asked again.
const TRIES: usize = 5;
/// Longer than any instruction of the slowest oscillator that can be configured.
const LONGEST: Duration = Duration::from_millis(64);

/// How long one kind of transfer keeps the controller busy.
#[derive(Clone, Debug)]
pub struct Measure {
    pub name: &'static str,
    /// If the flag was never seen raised, only an upper bound.
    pub time: Duration,
    pub was_seen_busy: bool,
    pub datasheet: Duration,
}

/// Return Home comes first. Clear Display is left out, as it would blank the glass.
pub fn measure(driver: &mut Driver<'_>, controller: Controller) -> Result<Vec<Measure>> {
    let nominal = Timing { oscillator: Oscillator::NOMINAL, ..driver.profile().timing };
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
    /// The least by which a read has come later than asked: the bus's own delay.
    lag: Duration,
}

impl Stopwatch<'_, '_> {
    /// The longest delay, to 1%, after which the flag is still raised.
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
