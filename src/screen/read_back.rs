//! A screen from the controllers' own memory.

use std::collections::BTreeMap;

use anyhow::Result;

use super::Screen;
use crate::hd44780::{Address, Bitmap, Code, Driver, Instruction, Slot};

/// `recorded` supplies what cannot be read: the modes, and the words for the glyphs.
pub fn read_back(driver: &mut Driver<'_>, recorded: &Screen) -> Result<Screen> {
    let geometry = driver.profile().geometry;
    let addresses: Vec<Address> = geometry.lines().addresses().collect();
    let (mut ddram, mut bitmaps) = (BTreeMap::new(), Vec::new());
    driver.broadcast(Instruction::PLAIN_ENTRY)?;
    for &controller in geometry.controllers() {
        let bytes = driver.read_ram(controller, Address::Ddram(0), addresses.len())?;
        let codes: Vec<Code> = bytes.into_iter().map(Code::from).collect();
        for slot in Slot::all().filter(|&slot| codes.contains(&Code::Slot(slot))) {
            let rows = driver.read_ram(controller, Address::of_slot(slot), Bitmap::HEIGHT)?;
            bitmaps.extend(<[u8; 8]>::try_from(rows).map(|rows| (slot, Bitmap::from(rows))));
        }
        ddram.extend(addresses.iter().map(|&address| (controller, address)).zip(codes));
    }
    // The cursor stands wherever the address counter does.
    let (controller, address) = geometry.locate(recorded.cursor.position);
    driver.broadcast(Instruction::SetAddress(Address::Ddram(0)))?;
    driver.send(controller, Instruction::SetAddress(address))?;

    let positions = geometry.size().positions();
    let codes: Vec<_> =
        positions.filter_map(|at| ddram.get(&geometry.locate(at)).copied()).collect();
    Ok(recorded.as_observed(&codes, &bitmaps))
}
