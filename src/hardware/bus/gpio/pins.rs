//! The real GPIO lines of a panel, which are requested for one update of the display and then
//! released.

use std::time::Duration;

use anyhow::Result;

use super::{CONSUMER, Group, Line, Mode, ensure_free};
use crate::{
    hardware::bus::{Clock, Pinout, SystemClock, parallel::Pins},
    hardware::hd44780::{Controller, Pin},
};

// The bits for RS and R/W in the levels of `GpioPins::control`.
const RS: u8 = 1;
const RW: u8 = 2;

/// The requested lines of a panel. The order of the fields matters: they are dropped from first to
/// last, so the enable lines (E) are still held low while the other lines are released.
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

        // Request E first and drive it low, so that the controller does not latch the changes on
        // the other lines. Read its level beforehand, because that is the only way to know whether
        // E floated high while it was released. The direction that the kernel reports is merely the
        // last one requested.
        let mut enables = [
            take(pinout, &[(1, Pin::E)], Mode::AsFound)?,
            take(pinout, &[(1, Pin::E2)], Mode::AsFound)?,
        ];
        let mut disturbed = false;
        for enable in &mut enables {
            disturbed |= enable.get()? != 0;
            enable.reconfigure(Mode::Biased(0))?;
        }
        // Drive R/W low before requesting the data lines, so that the panel has stopped driving
        // them.
        let control = take(pinout, &[(RS, Pin::Rs), (RW, Pin::Rw)], Mode::Biased(0))?;
        let data = take(pinout, &Pin::DATA.map(|pin| (pin.data_bit(), pin)), Mode::Output(0))?;
        let clock = SystemClock::start();
        Ok(Self { data, control, enables, data_are_inputs: false, disturbed, clock })
    }
}

/// Requests the lines of those `pins` that are wired, as one group. Each pin is paired with the
/// mask of its bit in the group's levels.
fn take(pinout: &Pinout<Line>, pins: &[(u8, Pin)], mode: Mode) -> Result<Group> {
    let mut lines = Vec::new();
    for &(bit, pin) in pins {
        if let Some(line) = pinout.get(pin) {
            lines.push((bit, line));
        }
    }
    Group::take(&lines, mode, CONSUMER)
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
        self.enables[controller.index()].set_and_confirm(high.into())
    }

    fn set_control(&mut self, rs: bool, rw: bool) -> Result<()> {
        self.control.set_and_confirm((u8::from(rs) * RS) | (u8::from(rw) * RW))
    }

    /// Unlike E and RS, the data lines are set without waiting for the write to reach the pins. The
    /// controller latches them only when E falls, and `set_enable` does wait for the rise of E that
    /// comes before that.
    fn drive_data(&mut self, bits: u8) -> Result<()> {
        if self.data_are_inputs {
            self.data_are_inputs = false;
            return self.data.reconfigure(Mode::Output(bits));
        }
        self.data.set(bits)
    }

    fn release_data(&mut self) -> Result<()> {
        self.data_are_inputs = true;
        self.data.reconfigure(Mode::Input(None))
    }

    fn sample_data(&mut self) -> Result<u8> {
        self.data.get()
    }

    fn was_disturbed(&self) -> bool {
        self.disturbed
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hardware::bus::gpio::test_chip::FakeChip;

    /// Requests a 4-bit wiring on `fake`, with RS on line 0, E on line 1, and D4 to D7 on lines 2
    /// to 5.
    fn pins_on(fake: &FakeChip) -> GpioPins {
        let chip = fake.open(0);
        let mut lines = std::collections::BTreeMap::new();
        for (offset, pin) in (0..).zip([Pin::Rs, Pin::E, Pin::D4, Pin::D5, Pin::D6, Pin::D7]) {
            lines.insert(pin, Line { chip: chip.clone(), offset });
        }
        GpioPins::take(&Pinout::new(lines).unwrap()).unwrap()
    }

    #[test]
    fn only_on_a_pi_5_are_e_and_rs_read_back() {
        for (label, calls) in [
            ("pinctrl-rp1", "set [0] 1, get [0], set [1] 1, get [1]"),
            ("pinctrl-bcm2711", "set [0] 1, set [1] 1"),
        ] {
            let fake = FakeChip::new(label, 8);
            let mut pins = pins_on(&fake);
            fake.take_calls();
            pins.set_control(true, false).unwrap();
            pins.set_enable(Controller::First, true).unwrap();
            assert_eq!(fake.take_calls(), calls);
        }
    }

    #[test]
    fn lines_whose_bias_is_refused_are_driven_without_it() {
        let fake = FakeChip { refuses_bias: true, ..FakeChip::new("gpio-0-31", 8) };
        pins_on(&fake);
        assert_eq!(
            fake.take_calls(),
            "AsFound [1], get [1], Output(0) [1], Output(0) [0], Output(0) [2, 3, 4, 5]"
        );
    }

    #[test]
    fn an_e_that_floats_high_is_noticed_though_the_kernel_calls_it_an_output() {
        assert!(!pins_on(&FakeChip::new("gpio-0-31", 8)).was_disturbed());
        let floating = FakeChip { reads_high: true, ..FakeChip::new("gpio-0-31", 8) };
        assert!(pins_on(&floating).was_disturbed());
    }
}
