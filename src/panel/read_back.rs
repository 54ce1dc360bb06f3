//! Reconstructs the screen by reading the controllers' DDRAM and CGRAM.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};

use crate::{
    hardware::hd44780::{
        Address, Bitmap, Code, Controller, Driver, Instruction, Origin, Slot, Transport,
    },
    screen::{Screen, record::RawModes},
};

/// Reads the screen from the panel. `recorded` is the screen that `lcd` last sent. It supplies what
/// the panel cannot report: the display and cursor modes, and which character each custom glyph
/// represents.
pub fn read_back(driver: &mut Driver<'_>, recorded: &Screen) -> Result<Screen> {
    let geometry = driver.profile().geometry;
    let addresses: Vec<Address> = geometry.line_mode().addresses().collect();
    let mut ddram = BTreeMap::new();
    let mut bitmaps = Vec::new();
    driver.broadcast(Instruction::PLAIN_ENTRY.into())?;
    for &controller in geometry.controllers() {
        ensure_answers(driver, controller)?;
        let bytes = driver.read_ram(controller, Address::Ddram(0), addresses.len())?;
        let codes: Vec<Code> = bytes.into_iter().map(Code::from).collect();
        for slot in Slot::all().filter(|&slot| codes.contains(&Code::Slot(slot))) {
            let rows = driver.read_ram(controller, Address::of_slot(slot), Bitmap::HEIGHT)?;
            bitmaps.push((slot, Bitmap::from_rows(&rows)));
        }
        for (&address, code) in addresses.iter().zip(codes) {
            ddram.insert((controller, address), code);
        }
    }
    // The cursor is shown at the address counter, which the reads have moved, so restore it.
    let (controller, address) = geometry.locate(recorded.cursor.position);
    driver.broadcast(Instruction::SetAddress(Address::Ddram(0)).into())?;
    driver.instruct(controller, Instruction::SetAddress(address))?;

    let mut codes = Vec::new();
    for position in geometry.size().positions() {
        codes.extend(ddram.get(&geometry.locate(position)));
    }
    Ok(recorded.as_observed(&codes, &bitmaps))
}

/// Like [`read_back`], for a panel that was last written by `lcd raw`. Afterwards it restores each
/// controller's address counter and `modes`, so that a later `lcd raw` can continue where the last
/// one ended.
pub fn read_back_between_raw(
    driver: &mut Driver<'_>,
    recorded: &Screen,
    modes: RawModes,
) -> Result<Screen> {
    // `Origin::Unknown` selects the slow resynchronisation, which unlike the quick one preserves
    // the address counter.
    driver.resynchronise(Origin::Unknown)?;
    let pause = driver.profile().timing.cautious().instruction();
    let mut counters = Vec::new();
    for &controller in driver.profile().geometry.controllers() {
        driver.bus().delay(controller, pause);
        counters.push((controller, driver.status(controller)?.counter));
    }
    let screen = read_back(driver, recorded)?;
    for (controller, counter) in counters {
        for transfer in modes.restoring(counter) {
            driver.send(controller, transfer)?;
        }
    }
    Ok(screen)
}

/// Checks that a controller is really there, by setting its address counter and reading it back. A
/// read alone proves nothing, because the data lines have some level even with no panel attached.
fn ensure_answers(driver: &mut Driver<'_>, controller: Controller) -> Result<()> {
    let pause = driver.profile().timing.cautious().instruction();
    for address in [0x25, 0x4A, 0x10].map(Address::Ddram) {
        driver.instruct(controller, Instruction::SetAddress(address))?;
        driver.bus().delay(controller, pause);
        ensure!(
            driver.status(controller)?.is_ready_at(address),
            "the panel does not answer with the address that was set; run `lcd busy` to find the \
             faulty wire"
        );
    }
    Ok(())
}
