//! A panel's GPIO lines, taken for one frame.

use std::time::Duration;

use anyhow::Result;

use super::{CONSUMER, Group, Line, ensure_free};
use crate::{
    bus::{Clock, Pinout, SystemClock, parallel::Pins},
    hd44780::{Controller, Pin},
};

const RS: u8 = 1;
const RW: u8 = 2;

/// Fields drop in order, so E is still held low while the other lines are let go.
pub struct GpioPins {
    data: Group,
    control: Group,
    enables: [Group; 2],
    data_are_inputs: bool,
    disturbed: bool,
    clock: SystemClock,
}

impl GpioPins {
    pub fn take(pinout: &Pinout<Line>) -> Result<Self> {
        ensure_free(pinout.iter())?;
        let wired = |pins: &[(u8, Pin)]| -> Vec<(u8, &Line)> {
            pins.iter().filter_map(|&(bit, pin)| Some((bit, pinout.get(pin)?))).collect()
        };
        let (first, second) = (wired(&[(1, Pin::E)]), wired(&[(1, Pin::E2)]));
        let disturbed = floats_high(&first)? || floats_high(&second)?;

        // E first, so that nothing that follows is latched; R/W before the data lines, so that
        // the panel has let go of them. The pull-downs keep both low between frames.
        let enables = [Group::biased(&first, 0, CONSUMER)?, Group::biased(&second, 0, CONSUMER)?];
        let control = Group::biased(&wired(&[(RS, Pin::Rs), (RW, Pin::Rw)]), 0, CONSUMER)?;
        let data = Group::outputs(&wired(&Pin::DATA.map(|pin| (pin.data_bit(), pin))), CONSUMER)?;
        let clock = SystemClock::start();
        Ok(Self { data, control, enables, data_are_inputs: false, disturbed, clock })
    }
}

/// Whether the line is an input that something pulls up.
fn floats_high(enable: &[(u8, &Line)]) -> Result<bool> {
    match enable {
        [(_, line)] if !line.info()?.is_output => Ok(Group::inputs(enable, CONSUMER)?.get()? != 0),
        _ => Ok(false),
    }
}

impl Clock for GpioPins {
    fn now(&self) -> Duration {
        self.clock.now()
    }

    fn wait_until(&mut self, deadline: Duration) {
        self.clock.wait_until(deadline);
    }
}

impl Pins for GpioPins {
    fn set_enable(&mut self, controller: Controller, high: bool) -> Result<()> {
        self.enables[controller.index()].set(high.into())
    }

    fn set_control(&mut self, rs: bool, rw: bool) -> Result<()> {
        self.control.set((u8::from(rs) * RS) | (u8::from(rw) * RW))
    }

    fn drive_data(&mut self, bits: u8) -> Result<()> {
        if std::mem::take(&mut self.data_are_inputs) {
            self.data.make_outputs(bits)
        } else {
            self.data.set(bits)
        }
    }

    fn release_data(&mut self) -> Result<()> {
        self.data_are_inputs = true;
        self.data.make_inputs()
    }

    fn sample_data(&mut self) -> Result<u8> {
        self.data.get()
    }

    fn was_disturbed(&self) -> bool {
        self.disturbed
    }
}
