//! A simulated I2C bus, with the chips of one board.
//!
//! [`I2cBus`] implements the [`I2c`] trait in place of `/dev/i2c-N`, and advances the virtual clock
//! for each byte. It passes each message to one of three kinds of chip:
//!
//! - A GPIO expander (`expander`, `mcp`), whose pins drive the panel in the [`Circuit`].
//! - An AIP31068, which is an LCD controller that speaks I2C itself and receives whole bytes.
//! - A backlight chip (`backlight`), which has an address of its own.
//!
//! [`Chips`] holds the state of these chips from one command to the next.

mod backlight;
mod expander;
mod mcp;
#[cfg(test)]
mod tests;

use std::{cell::RefCell, io, time::Duration};

use nix::errno::Errno;
use serde::{Deserialize, Serialize};

use self::{backlight::BacklightState, mcp::Mcp};
use super::{Circuit, HeldLow, TimingFault};
use crate::{
    config::{BacklightWiring, I2cWiring, Receiver},
    hardware::bus::{
        Clock,
        i2c::{Call, I2c, I2cChip, Probe},
    },
    screen::Backlight,
};

/// How long the adapter waits for a bus whose clock is held low.
const ADAPTER_TIMEOUT: Duration = Duration::from_secs(1);

// The bits of an AIP31068's control byte.
const ANOTHER_FOLLOWS: u8 = 0x80;
const RS: u8 = 0x40;

/// The state of the chips on the bus.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Chips {
    pcf8574: u8,
    mcp: Mcp,
    backlight: BacklightState,
    /// Whether the AIP31068 has been read. After a read, it ignores all writes until power-off.
    is_locked_up: bool,
}

impl Default for Chips {
    /// At power-up a PCF8574 has every pin high.
    fn default() -> Self {
        Self { pcf8574: 0xFF, mcp: <_>::default(), backlight: <_>::default(), is_locked_up: false }
    }
}

/// The chip that takes a message which has been acknowledged.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Listener {
    Panel,
    Backlight,
    /// SDA is held low, which the adapter takes for an acknowledgement.
    Nobody,
}

/// The simulated bus. It lasts for one frame.
pub struct I2cBus<'a> {
    circuit: &'a mut Circuit,
    wiring: &'a I2cWiring,
    backlight: Option<&'a BacklightWiring>,
    /// A mask of the expander's pins that pressed buttons are connecting to ground.
    pub grounded: u16,
    /// The successive RGB colours of the backlight, starting with its colour when this bus was
    /// created. The list is empty if the backlight is not controlled over I2C.
    pub colours: Vec<[u8; 3]>,
    /// The number of bytes that have crossed the bus, including address bytes.
    pub bytes_sent: usize,
}

impl<'a> I2cBus<'a> {
    pub fn new(
        circuit: &'a mut Circuit,
        wiring: &'a I2cWiring,
        backlight: Option<&'a BacklightWiring>,
    ) -> Self {
        if let Receiver::Backpack(backpack) = &wiring.receiver {
            circuit.stray(circuit.hardware.chips.host(backpack));
        }
        let colours = Vec::new();
        let mut bus = Self { circuit, wiring, backlight, grounded: 0, colours, bytes_sent: 0 };
        bus.watch_backlight();
        bus
    }

    fn watch_backlight(&mut self) {
        let chips = &self.circuit.hardware.chips;
        let rgb = match (self.backlight, self.wiring.chip()) {
            (Some(BacklightWiring::Chip(_)), _) => chips.backlight.rgb,
            (Some(BacklightWiring::Expander(switches)), I2cChip::Expander(expander)) => {
                let (high, inputs) = chips.pins(expander);
                let lit = if switches.active_low { !high & !inputs } else { high };
                let switches = switches.by_colour.iter();
                let colours = switches.filter(|(_, bit)| lit & bit.mask() != 0);
                Backlight::Colours(colours.map(|(&colour, _)| colour).collect()).rgb()
            }
            _ => return,
        };
        if self.colours.last() != Some(&rgb) {
            self.colours.push(rgb);
        }
    }

    /// Counts one byte, and advances the virtual time by the nine clock cycles that the byte and
    /// its acknowledgement take.
    fn clock_byte(&mut self) -> io::Result<()> {
        self.circuit.take_step().map_err(io::Error::other)?;
        self.bytes_sent += 1;
        let time = Duration::from_millis(9) / self.circuit.conditions.i2c_khz;
        self.circuit.wait_until(self.circuit.now() + time);
        Ok(())
    }

    fn start_message(&mut self, address: u8) -> io::Result<Listener> {
        self.clock_byte()?;
        let is_backlight =
            self.wiring.board.backlight_chip.is_some_and(|chip| chip.address == address);
        match self.circuit.conditions.held_low {
            Some(HeldLow::Scl) => {
                self.circuit.wait_until(self.circuit.now() + ADAPTER_TIMEOUT);
                Err(Errno::ETIMEDOUT.into())
            }
            Some(HeldLow::Sda) => Ok(Listener::Nobody),
            None if address == self.wiring.target.address => Ok(Listener::Panel),
            None if is_backlight => Ok(Listener::Backlight),
            None => Err(Errno::ENXIO.into()),
        }
    }

    /// Fails unless the adapter can carry a message of `length` bytes with `call`.
    fn check_adapter(&self, call: Call, length: usize) -> io::Result<()> {
        let longest = match call {
            Call::Plain | Call::SmbusBlock if self.circuit.conditions.smbus_only => {
                return Err(Errno::EOPNOTSUPP.into());
            }
            Call::Plain => 8192,
            Call::SmbusBlock => 33,
            Call::SmbusByte => 2,
        };
        if length > longest.min(self.circuit.conditions.i2c_max) {
            return Err(Errno::EINVAL.into());
        }
        Ok(())
    }

    fn write(&mut self, address: u8, call: Call, bytes: &[u8]) -> io::Result<()> {
        self.check_adapter(call, bytes.len())?;
        match (self.start_message(address)?, &self.wiring.receiver) {
            (Listener::Nobody, _) => Ok(()),
            (Listener::Backlight, _) => self.write_backlight(address, bytes),
            (Listener::Panel, Receiver::Backpack(backpack)) => self.write_expander(backpack, bytes),
            (Listener::Panel, Receiver::Aip31068) => self.write_controller(bytes),
        }
    }

    fn write_backlight(&mut self, address: u8, bytes: &[u8]) -> io::Result<()> {
        for _ in bytes {
            self.clock_byte()?;
        }
        if let [register, value] = *bytes {
            self.circuit.hardware.chips.backlight.write(address, register, value);
            self.watch_backlight();
        }
        Ok(())
    }

    /// Writes a message to an AIP31068. A control byte gives the RS level for the next byte, and
    /// says whether another control byte follows that one.
    fn write_controller(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut control = None;
        for &byte in bytes {
            self.clock_byte()?;
            let Some(current) = control else {
                control = Some(byte);
                continue;
            };
            if !self.circuit.hardware.chips.is_locked_up {
                self.circuit.deliver(current & RS != 0, byte);
            }
            if current & ANOTHER_FOLLOWS != 0 {
                control = None;
            }
        }
        Ok(())
    }

    fn read(&mut self, address: u8, bytes: &mut [u8]) -> io::Result<()> {
        if self.start_message(address)? == Listener::Nobody {
            bytes.fill(0);
            return Ok(());
        }
        for byte in bytes {
            self.clock_byte()?;
            *byte = match &self.wiring.receiver {
                Receiver::Backpack(backpack) => self.read_expander(backpack),
                Receiver::Aip31068 => 0xFF,
            };
        }
        let is_controller =
            self.wiring.chip() == I2cChip::Aip31068 && address == self.wiring.target.address;
        self.circuit.hardware.chips.is_locked_up |= is_controller;
        self.circuit.faults.note_if(is_controller, TimingFault::LockedUp);
        Ok(())
    }
}

impl I2c for RefCell<I2cBus<'_>> {
    fn write(&self, address: u8, call: Call, bytes: &[u8]) -> io::Result<usize> {
        self.borrow_mut().write(address, call, bytes)?;
        Ok(bytes.len())
    }

    fn read(&self, address: u8, register: Option<u8>) -> io::Result<u8> {
        if let Some(register) = register {
            self.write(address, Call::SmbusByte, &[register])?;
        }
        let mut byte = [0];
        self.borrow_mut().read(address, &mut byte)?;
        Ok(byte[0])
    }

    fn now(&self) -> Duration {
        self.borrow().circuit.now()
    }

    fn wait_until(&self, deadline: Duration) {
        self.borrow_mut().circuit.wait_until(deadline);
    }
}

impl Probe for RefCell<I2cBus<'_>> {
    fn select(&self, address: u8) -> io::Result<()> {
        let is_owned = self.borrow().circuit.conditions.owned.contains(&address);
        if is_owned { Err(Errno::EBUSY.into()) } else { Ok(()) }
    }

    fn write_quick(&self, address: u8) -> io::Result<()> {
        self.borrow_mut().start_message(address).map(drop)
    }

    fn read_long(&self, address: u8, bytes: &mut [u8]) -> io::Result<()> {
        self.borrow().check_adapter(Call::Plain, bytes.len())?;
        self.borrow_mut().read(address, bytes)
    }
}
