//! A bus whose every edge the host makes and times itself.

use std::time::Duration;

use anyhow::{Result, ensure};

use super::{Clock, READS_FORBIDDEN};
use crate::hd44780::{Bus, BusTiming, Controller, Register, Sample, Width};

/// A controller takes a write when E falls, so E may rise this much sooner, while it is still busy.
/// That hides the time of one call on a slow board.
const HEAD_START: Duration = Duration::from_micros(5);

/// The host's pins. Lines set in one call do not change together, so E has a call to itself.
///
/// They start as outputs, all low.
pub trait Pins: Clock {
    fn set_enable(&mut self, controller: Controller, high: bool) -> Result<()>;
    fn set_control(&mut self, rs: bool, rw: bool) -> Result<()>;
    /// Makes the data lines outputs, if they are not, and sets them.
    fn drive_data(&mut self, bits: u8) -> Result<()>;
    /// Makes the data lines inputs.
    fn release_data(&mut self) -> Result<()>;
    fn sample_data(&mut self) -> Result<u8>;
    /// Whether E was high before it was taken.
    fn was_disturbed(&self) -> bool;
}

/// What a parallel bus must know about its wiring.
#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub width: Width,
    pub timing: BusTiming,
    pub may_read: bool,
}

/// Pulses on E, over the host's pins.
pub struct Parallel<'pins> {
    pins: &'pins mut dyn Pins,
    setup: Setup,
    register: Register,
    /// `None` while the data lines are inputs.
    data: Option<u8>,
    // Each time is taken after its call returns, so a slow call only ever adds margin.
    control_changed_at: Duration,
    rose_at: Duration,
    fell_at: Duration,
    wrote_at: Duration,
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

    /// Sets everything but E. The data lines are inputs for as long as R/W is high.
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
        // The data need no wait of their own: the pulse on E is longer than their set-up time.
        match data {
            Some(bits) if data != self.data => self.pins.drive_data(bits)?,
            _ => {}
        }
        self.register = register;
        self.data = data;
        Ok(())
    }

    /// Raises E and holds it for a full pulse.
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
