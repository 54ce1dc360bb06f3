//! Tells an MCP23008 from an MCP23017, and both from other chips, by one long read. A write could
//! switch a relay on some other board at the same address, so none is made.
//!
//! An MCP answers a long read from its registers, and so the bytes repeat:
//!
//! | Chip     | At power-on                   | With IOCON.SEQOP set, as `lcd` leaves it |
//! |----------|-------------------------------|------------------------------------------|
//! | MCP23008 | 11 registers, again and again | one register, again and again            |
//! | MCP23017 | 22 registers, again and again | two registers in turn                    |
//!
//! A PCF8574 has no registers, so all its bytes are the same. Such a read identifies nothing,
//! because an MCP can give it too. Two bytes in turn leave a doubt, because a PCF8575 gives its two
//! ports in that way.

use std::collections::BTreeSet;

use super::Expander;

/// The length of the read. It passes every register of an MCP23017 twice, and leaves the address
/// pointer of either MCP where it was.
pub const READ_LENGTH: usize = 44;

/// What a long read says about a chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verdict {
    pub expander: Expander,
    /// Whether a PCF8575 could have given the same bytes.
    pub may_be_pcf8575: bool,
}

/// One way in which the bytes of an MCP repeat.
struct Cycle {
    expander: Expander,
    registers: usize,
    /// How many of those are GPIO registers, which may change during the read if an input floats.
    may_change: usize,
}

/// The shortest comes first, because bytes that repeat after 2 or 11 also repeat after 22.
const CYCLES: [Cycle; 3] = [
    Cycle { expander: Expander::Mcp23017, registers: 2, may_change: 0 },
    Cycle { expander: Expander::Mcp23008, registers: 11, may_change: 1 },
    Cycle { expander: Expander::Mcp23017, registers: 22, may_change: 2 },
];

/// Returns the MCP that gives these bytes, or `None` if they do not show one.
pub fn mcp(bytes: &[u8; READ_LENGTH]) -> Option<Verdict> {
    let cycle = CYCLES.iter().find(|cycle| cycle.explains(bytes))?;
    Some(Verdict { expander: cycle.expander, may_be_pcf8575: cycle.registers == 2 })
}

impl Cycle {
    fn explains(&self, bytes: &[u8; READ_LENGTH]) -> bool {
        let mut steady_values = BTreeSet::new();
        let mut changed = 0;
        for (register, first) in bytes[..self.registers].iter().enumerate() {
            if bytes[register..].iter().step_by(self.registers).all(|later| later == first) {
                steady_values.insert(first);
            } else {
                changed += 1;
            }
        }
        changed <= self.may_change && steady_values.len() > 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The bytes of a chip that steps through `registers` from the one at `start`.
    fn read(registers: &[u8], start: usize) -> [u8; READ_LENGTH] {
        std::array::from_fn(|index| registers[(start + index) % registers.len()])
    }

    #[test]
    fn an_mcp_is_known_wherever_its_pointer_stands_and_while_an_input_floats() {
        let mcp23008 = [[0xFF].as_slice(), &[0; 8], &[0x7B, 0]].concat();
        let mcp23017 = [[0xFF; 2].as_slice(), &[0; 16], &[0xE0, 0xDF, 0, 0]].concat();
        for (registers, gpio, expander) in
            [(mcp23008, 9, Expander::Mcp23008), (mcp23017, 18, Expander::Mcp23017)]
        {
            let sure = Some(Verdict { expander, may_be_pcf8575: false });
            for start in 0..registers.len() {
                assert_eq!(mcp(&read(&registers, start)), sure);
            }
            let mut bytes = read(&registers, 0);
            bytes[gpio] ^= 1;
            assert_eq!(mcp(&bytes), sure);
        }
        let doubtful = Verdict { expander: Expander::Mcp23017, may_be_pcf8575: true };
        assert_eq!(mcp(&read(&[0x00, 0x12], 0)), Some(doubtful));
    }

    #[test]
    fn no_other_chip_is_taken_for_an_mcp() {
        let pcf8574 = read(&[0xF7], 0);
        let mut sensor = read(&[0xFF], 0);
        sensor[..2].copy_from_slice(&[0x01, 0x5C]);
        let mut pcf8574_whose_input_falls = pcf8574;
        pcf8574_whose_input_falls[30..].fill(0x77);
        let counter = std::array::from_fn(|index| index as u8);
        for bytes in [pcf8574, sensor, pcf8574_whose_input_falls, counter] {
            assert_eq!(mcp(&bytes), None, "{bytes:x?}");
        }
    }
}
