//! Tests of the address counter and of both memories.

use anyhow::Result;

use super::Fault;
use crate::hd44780::{Address, Bitmap, Controller, Driver, Instruction, Transfer};

/// Whether the counter reads back each bit of an address, and steps on after a data transfer.
pub fn counter_follows(driver: &mut Driver<'_>, controller: Controller) -> Result<bool> {
    let lines = driver.profile().geometry.lines();
    for address in [0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x40, 0x4E].map(Address::Ddram) {
        driver.send(controller, Instruction::SetAddress(address))?;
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

pub struct BadCells {
    pub ddram: Vec<Address>,
    pub cgram: Vec<Address>,
}

impl BadCells {
    pub fn faults(&self) -> impl Iterator<Item = Fault> {
        [("DDRAM", &self.ddram), ("CGRAM", &self.cgram)].into_iter().filter_map(|(name, cells)| {
            let (first, count) = (cells.first()?.counter(), cells.len());
            Some(Fault::general(format!(
                "{name} does not keep what is written to {count} of its bytes, the first at \
                 {first:#04x}; check the supply, try pulse = \"10us\", or replace the panel"
            )))
        })
    }
}

/// Leaves both memories as it found them.
pub fn bad_cells(driver: &mut Driver<'_>, controller: Controller) -> Result<BadCells> {
    let ddram: Vec<_> = driver.profile().geometry.lines().addresses().collect();
    let cgram: Vec<_> = (0..64).map(Address::Cgram).collect();
    Ok(BadCells {
        ddram: test(driver, controller, &ddram, 0xFF)?,
        // Some controllers store only the five bits that they show.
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
    let fill = |driver: &mut Driver<'_>, bytes: &[u8]| {
        driver.send(controller, Instruction::SetAddress(start))?;
        bytes.iter().try_for_each(|&byte| driver.send(controller, Transfer::data(byte)))
    };
    let saved = driver.read_ram(controller, start, addresses.len())?;
    let mut bad = Vec::new();
    // No two cells get the same byte, and every bit of every cell takes both levels.
    for inversion in [0x00, 0xFF] {
        let pattern =
            addresses.iter().map(|address| address.counter().wrapping_mul(37) ^ inversion);
        let pattern: Vec<u8> = pattern.collect();
        fill(driver, &pattern)?;
        let read = driver.read_ram(controller, start, addresses.len())?;
        let cells = addresses.iter().zip(pattern.iter().zip(read));
        bad.extend(cells.filter(|(_, (sent, got))| (*sent ^ got) & mask != 0).map(|(at, _)| *at));
    }
    fill(driver, &saved)?;
    bad.sort();
    bad.dedup();
    Ok(bad)
}
