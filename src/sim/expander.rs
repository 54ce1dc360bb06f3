//! A PCF8574 or an MCP23008 between an I2C bus and the simulated panel.

use std::{io, time::Duration};

use nix::errno::Errno;

use super::{Circuit, chips::ExpanderState, circuit::Host};
use crate::{
    bus::{
        Clock,
        backpack::Backpack,
        i2c::{Call, Expander, I2c},
    },
    hd44780::Pin,
};

// The MCP23008's registers, by address.
const IODIR: usize = 0x00;
const IOCON: usize = 0x05;
const GPIO: usize = 0x09;
const OLAT: usize = 0x0A;
const SEQOP: u8 = 0x20;

/// An I2C bus with an expander on it.
pub struct ExpanderBus<'a> {
    circuit: &'a mut Circuit,
    wiring: &'a Backpack,
    /// Every byte on the wire, addresses included.
    pub bytes_sent: usize,
    pub messages: usize,
}

impl<'a> ExpanderBus<'a> {
    pub fn new(circuit: &'a mut Circuit, wiring: &'a Backpack) -> Self {
        let wire = Self { circuit, wiring, bytes_sent: 0, messages: 0 };
        wire.circuit.stray(wire.host());
        wire
    }

    /// The levels that the expander drives, and the pins that it leaves to others.
    pub fn pins(&self) -> (u8, u8) {
        let state = &self.circuit.hardware.expander;
        match self.wiring.expander {
            // Its high is only a weak pull-up.
            Expander::Pcf8574 => (state.pcf8574, state.pcf8574),
            Expander::Mcp23008 => {
                (state.mcp23008[OLAT] & !state.mcp23008[IODIR], state.mcp23008[IODIR])
            }
        }
    }

    fn host(&self) -> Host {
        let (levels, inputs) = self.pins();
        let high = |pin| levels & self.wiring.mask(pin) != 0;
        Host {
            e: [high(Pin::E), high(Pin::E2)],
            rs: high(Pin::Rs),
            rw: high(Pin::Rw),
            data: self.wiring.gather(levels),
            driven: self.wiring.gather(!inputs),
        }
    }

    fn sense(&mut self) -> u8 {
        let (levels, inputs) = self.pins();
        let listening = inputs & self.wiring.spread(0xFF);
        levels & !listening | self.wiring.spread(self.circuit.sense()) & listening
    }

    /// A byte and its acknowledgement take nine clocks.
    fn clock_byte(&mut self) {
        self.bytes_sent += 1;
        self.wait_until(self.now() + Duration::from_millis(9) / self.circuit.conditions.i2c_khz);
    }

    fn start_message(&mut self) {
        self.messages += 1;
        self.clock_byte();
    }

    /// Stores one byte in the expander and lets the panel see the result.
    fn latch(&mut self, store: impl FnOnce(&mut ExpanderState)) -> io::Result<()> {
        self.clock_byte();
        let before = self.circuit.hardware.expander.clone();
        store(&mut self.circuit.hardware.expander);
        let after = self.host();
        self.circuit.change(|host| *host = after).map_err(|cut| {
            self.circuit.hardware.expander = before;
            io::Error::other(cut)
        })
    }
}

impl Clock for ExpanderBus<'_> {
    fn now(&self) -> Duration {
        self.circuit.now()
    }

    fn wait_until(&mut self, deadline: Duration) {
        self.circuit.wait_until(deadline);
    }
}

impl I2c for ExpanderBus<'_> {
    fn write(&mut self, call: Call, bytes: &[u8]) -> io::Result<()> {
        let longest = match call {
            Call::Plain | Call::SmbusBlock if self.circuit.conditions.smbus_only => {
                return Err(Errno::EOPNOTSUPP.into());
            }
            Call::Plain => 8192,
            Call::SmbusBlock => 33,
            Call::SmbusByte => 2,
        };
        if bytes.len() > longest.min(self.circuit.conditions.i2c_max) {
            return Err(Errno::EINVAL.into());
        }
        self.start_message();
        match (self.wiring.expander, bytes) {
            (Expander::Mcp23008, [register, values @ ..]) => {
                self.clock_byte();
                let mut register = usize::from(*register) % 11;
                for &value in values {
                    let target = if register == GPIO { OLAT } else { register };
                    self.latch(|state| state.mcp23008[target] = value)?;
                    if self.circuit.hardware.expander.mcp23008[IOCON] & SEQOP == 0 {
                        register = (register + 1) % 11;
                    }
                }
                Ok(())
            }
            _ => bytes.iter().try_for_each(|&byte| self.latch(|state| state.pcf8574 = byte)),
        }
    }

    fn read(&mut self, register: Option<u8>) -> io::Result<u8> {
        if let Some(register) = register {
            self.write(Call::SmbusByte, &[register])?;
        }
        self.start_message();
        self.clock_byte();
        Ok(match register.map(usize::from) {
            None | Some(GPIO) => self.sense(),
            Some(register) => self.circuit.hardware.expander.mcp23008[register % 11],
        })
    }
}
