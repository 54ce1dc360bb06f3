//! Tests of the controller's address counter and of its two memories: DDRAM, which holds the
//! characters on the display, and CGRAM, which holds the custom glyphs. A cell here is one byte of
//! either memory.

use anyhow::Result;

use super::Fault;
use crate::hardware::hd44780::{Address, Bitmap, Controller, Driver, Instruction, Transport};

/// Returns true if the address counter works: it reads back each address that is set, and advances
/// after a data read. Between them, the test addresses set every bit of the counter.
pub fn counter_follows(driver: &mut Driver<'_>, controller: Controller) -> Result<bool> {
    let lines = driver.profile().geometry.line_mode();
    for address in [0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x40, 0x4E].map(Address::Ddram) {
        driver.instruct(controller, Instruction::SetAddress(address))?;
        if !driver.status(controller)?.is_ready_at(address) {
            return Ok(false);
        }
        driver.read_ram(controller, address, 1)?;
        if !driver.status(controller)?.is_ready_at(address.next(lines)) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The addresses whose cells did not read back what was written to them.
pub struct BadCells {
    pub ddram: Vec<Address>,
    pub cgram: Vec<Address>,
}

impl BadCells {
    pub fn faults(&self) -> Vec<Fault> {
        let mut faults = Vec::new();
        for (name, cells) in [("DDRAM", &self.ddram), ("CGRAM", &self.cgram)] {
            let Some(first) = cells.first() else { continue };
            faults.push(Fault::general(format!(
                "{name} does not keep what is written to {} of its bytes, the first at {:#04x}; \
                 check the supply, try pulse = \"10us\", or replace the panel",
                cells.len(),
                first.counter()
            )));
        }
        faults
    }
}

/// Tests every cell of DDRAM and CGRAM, and restores their contents afterwards.
pub fn bad_cells(driver: &mut Driver<'_>, controller: Controller) -> Result<BadCells> {
    let ddram: Vec<_> = driver.profile().geometry.line_mode().addresses().collect();
    let cgram: Vec<_> = (0..64).map(Address::Cgram).collect();
    Ok(BadCells {
        ddram: test(driver, controller, &ddram, 0xFF)?,
        // Compare only the low five bits of CGRAM, because some controllers store only the bits
        // that they display.
        cgram: test(driver, controller, &cgram, Bitmap::FULL_ROW)?,
    })
}

fn test(
    driver: &mut Driver<'_>,
    controller: Controller,
    addresses: &[Address],
    mask: u8,
) -> Result<Vec<Address>> {
    let Some(&start) = addresses.first() else { return Ok(Vec::new()) };
    let saved = driver.read_ram(controller, start, addresses.len())?;
    let mut bad = Vec::new();
    // The pattern gives each cell a different byte. The second pass inverts it, so that every bit
    // of every cell is tested both as 0 and as 1.
    for inversion in [0x00, 0xFF] {
        let pattern =
            addresses.iter().map(|address| address.counter().wrapping_mul(37) ^ inversion);
        let pattern: Vec<u8> = pattern.collect();
        driver.write_ram(controller, start, &pattern)?;
        let read = driver.read_ram(controller, start, addresses.len())?;
        for (index, &address) in addresses.iter().enumerate() {
            if (pattern[index] ^ read[index]) & mask != 0 {
                bad.push(address);
            }
        }
    }
    driver.write_ram(controller, start, &saved)?;
    bad.sort();
    bad.dedup();
    Ok(bad)
}
