//! A [`Bus`] on GPIO lines, where the host itself makes and times every edge. A pulse is one rise
//! and fall of the panel's enable pin E.

use std::time::Duration;

use anyhow::{Result, ensure};

use super::{Clock, READS_FORBIDDEN};
use crate::hardware::hd44780::{Bus, BusTiming, Controller, Register, Sample, Width};

/// For a write, E may rise this much earlier than the controller is ready. That is safe because the
/// controller latches a write only when E falls. On a slow board, the call that raises E then
/// overlaps the wait instead of adding to it.
const HEAD_START: Duration = Duration::from_micros(5);

/// The host's GPIO lines that are wired to a panel. They start as outputs, all low.
///
/// The caller does all the timing. Lines that are set in one call do not change at the same
/// instant, which is why E has its own call.
pub trait Pins: Clock {
    /// Sets the level of the E line of `controller`. The pin must have changed when this returns.
    fn set_enable(&mut self, controller: Controller, high: bool) -> Result<()>;
    /// Sets the levels of RS and R/W (true is high). The pins must have changed when this returns.
    fn set_control(&mut self, rs: bool, rw: bool) -> Result<()>;
    /// Makes the data lines outputs, if they are inputs, and sets them to `bits`. Bit 7 is D7.
    fn drive_data(&mut self, bits: u8) -> Result<()>;
    /// Makes the data lines inputs, so that the panel can drive them.
    fn release_data(&mut self) -> Result<()>;
    /// Reads the levels of the data lines.
    fn sample_data(&mut self) -> Result<u8>;
    /// Returns true if E was high when the lines were requested, in which case driving it low may
    /// have made the controller latch stray bits. This is asked before the first pulse.
    fn was_disturbed(&self) -> bool;
}

/// What a parallel bus must know about its wiring.
#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub width: Width,
    pub timing: BusTiming,
    pub may_read: bool,
}

/// A [`Bus`] that makes pulses on E by setting the host's [`Pins`].
pub struct Parallel<'pins> {
    pins: &'pins mut dyn Pins,
    setup: Setup,
    register: Register,
    /// The byte that the data lines are driving, or `None` while they are inputs.
    data: Option<u8>,
    // When RS or R/W last changed, when E last rose and fell, and when the last write ended. Each
    // time is read after the call that made the change has returned, so a slow call can only
    // lengthen a wait, never shorten it.
    control_changed_at: Duration,
    rose_at: Duration,
    fell_at: Duration,
    wrote_at: Duration,
    /// For each controller, when it will be ready for the next pulse.
    ready_at: [Duration; 2],
}

impl<'pins> Parallel<'pins> {
    pub fn new(pins: &'pins mut dyn Pins, setup: Setup) -> Self {
        let now = pins.now();
        Self {
            pins,
            setup,
            register: Register::Instruction,
            data: Some(0),
            control_changed_at: now,
            rose_at: now,
            fell_at: now,
            wrote_at: now,
            ready_at: [now; 2],
        }
    }

    /// Sets RS, R/W and the data lines for a write of `data`, or for a read if `data` is `None`. E
    /// is not changed. The data lines are inputs for as long as R/W is high.
    fn present(&mut self, register: Register, data: Option<u8>) -> Result<()> {
        ensure!(data.is_some() || self.setup.may_read, READS_FORBIDDEN);
        if register == self.register && data == self.data {
            return Ok(());
        }
        self.pins.wait_until(self.fell_at + self.setup.timing.hold);
        let is_read = data.is_none();
        let was_read = self.data.is_none();
        if is_read && !was_read {
            self.pins.release_data()?;
        }
        if register != self.register || is_read != was_read {
            self.pins.set_control(register == Register::Data, is_read)?;
            self.control_changed_at = self.pins.now();
        }
        // No wait is needed after setting the data lines, because E stays high for longer than the
        // data set-up time.
        match data {
            Some(bits) if data != self.data => self.pins.drive_data(bits)?,
            _ => {}
        }
        self.register = register;
        self.data = data;
        Ok(())
    }

    /// Raises E, no sooner than `not_before`, and waits for the minimum time that E must stay high.
    fn raise(&mut self, controller: Controller, not_before: Duration) -> Result<()> {
        let timing = self.setup.timing;
        let settled = (self.control_changed_at + timing.setup).max(self.rose_at + timing.cycle);
        self.pins.wait_until(settled.max(not_before));
        self.pins.set_enable(controller, true)?;
        self.rose_at = self.pins.now();
        self.pins.wait_until(self.rose_at + timing.high);
        Ok(())
    }

    fn lower(&mut self, controller: Controller) -> Result<()> {
        self.pins.set_enable(controller, false)?;
        self.fell_at = self.pins.now();
        Ok(())
    }
}

impl Bus for Parallel<'_> {
    fn width(&self) -> Width {
        self.setup.width
    }

    fn was_disturbed(&self) -> bool {
        self.pins.was_disturbed()
    }

    fn write(&mut self, to: Controller, register: Register, bits: u8) -> Result<()> {
        self.present(register, Some(bits))?;
        let ready_at = self.ready_at[to.index()];
        self.raise(to, ready_at.saturating_sub(HEAD_START))?;
        self.pins.wait_until(ready_at);
        self.lower(to)?;
        self.wrote_at = self.fell_at;
        Ok(())
    }

    fn read(&mut self, from: Controller, register: Register) -> Result<Sample> {
        self.present(register, None)?;
        self.raise(from, self.ready_at[from.index()])?;
        let bits = self.pins.sample_data();
        self.lower(from)?;
        Ok(Sample { bits: bits?, since_write: self.rose_at.saturating_sub(self.wrote_at) })
    }

    fn read_idle(&mut self) -> Result<u8> {
        self.present(Register::Instruction, None)?;
        self.pins.wait_until(self.control_changed_at.max(self.fell_at) + self.setup.timing.cycle);
        self.pins.sample_data()
    }

    fn delay(&mut self, controller: Controller, time: Duration) {
        self.ready_at[controller.index()] = self.fell_at + time;
    }

    fn finish(&mut self) -> Result<()> {
        if self.data.is_none() {
            self.present(Register::Instruction, Some(0))?;
        }
        self.pins.wait_until(self.ready_at[0].max(self.ready_at[1]));
        Ok(())
    }

    fn now(&self) -> Duration {
        self.pins.now()
    }
}
