//! The registers of an MCP23008 or an MCP23017.

use serde::{Deserialize, Serialize};

// The registers of one port, in order.
const IODIR: usize = 0x00;
const IPOL: usize = 0x01;
const IOCON: usize = 0x05;
const GPPU: usize = 0x06;
const INTF: usize = 0x07;
const INTCAP: usize = 0x08;
const GPIO: usize = 0x09;
const OLAT: usize = 0x0A;
const COUNT: usize = 11;

// The bits of IOCON.
const BANK: u8 = 0x80;
const SEQOP: u8 = 0x20;

/// The registers of ports A and B. An MCP23008 uses only the first port.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mcp {
    ports: [[u8; COUNT]; 2],
    /// The address of the register for the next byte.
    pub pointer: u8,
}

impl Default for Mcp {
    /// At power-up every pin is an input.
    fn default() -> Self {
        let mut port = [0; COUNT];
        port[IODIR] = 0xFF;
        Self { ports: [port; 2], pointer: 0 }
    }
}

impl Mcp {
    fn both(&self, register: usize) -> u16 {
        u16::from_le_bytes(self.ports.map(|port| port[register]))
    }

    pub fn inputs(&self) -> u16 {
        self.both(IODIR)
    }

    pub fn driven_high(&self) -> u16 {
        self.both(OLAT) & !self.inputs()
    }

    pub fn pulled_up(&self) -> u16 {
        self.both(GPPU) & self.inputs()
    }

    /// Whether the registers of ports A and B alternate in the address map, as they do on an
    /// MCP23017 while IOCON.BANK is 0.
    fn is_paired(&self, has_two_ports: bool) -> bool {
        has_two_ports && self.ports[0][IOCON] & BANK == 0
    }

    /// Returns the port and the register that `address` selects, or `None` if there is no such
    /// register.
    fn locate(&self, address: u8, has_two_ports: bool) -> Option<(usize, usize)> {
        let address = usize::from(address);
        let (port, register) = if self.is_paired(has_two_ports) {
            (address % 2, address / 2)
        } else {
            (address / 16, address % 16)
        };
        let exists = port <= usize::from(has_two_ports) && register < COUNT;
        if exists { Some((port, register)) } else { None }
    }

    /// Writes `value` to the register that the pointer selects, unless that is read-only.
    pub fn write(&mut self, value: u8, has_two_ports: bool) {
        match self.locate(self.pointer, has_two_ports) {
            // Both ports share one IOCON register, which appears at two addresses.
            Some((_, IOCON)) => self.ports.iter_mut().for_each(|port| port[IOCON] = value),
            Some((port, GPIO)) => self.ports[port][OLAT] = value,
            Some((_, INTF | INTCAP)) | None => {}
            Some((port, register)) => self.ports[port][register] = value,
        }
        self.step(has_two_ports);
    }

    /// Reads the register that the pointer selects. For a GPIO register, it calls `sense` to get
    /// the levels on the pins.
    pub fn read(&mut self, has_two_ports: bool, sense: impl FnOnce() -> u16) -> u8 {
        let value = match self.locate(self.pointer, has_two_ports) {
            Some((port, GPIO)) => (sense() ^ (self.both(IPOL) & self.inputs())).to_le_bytes()[port],
            Some((port, register)) => self.ports[port][register],
            None => 0,
        };
        self.step(has_two_ports);
        value
    }

    /// Moves the pointer on, as the chip does after each byte.
    fn step(&mut self, has_two_ports: bool) {
        let next = self.pointer.wrapping_add(1);
        self.pointer = if self.ports[0][IOCON] & SEQOP != 0 {
            self.pointer ^ u8::from(self.is_paired(has_two_ports))
        } else if self.locate(next, has_two_ports).is_some() {
            next
        } else {
            0
        };
    }
}
