//! The real transports on the simulated bus, and the faults that it must catch.

use super::*;
use crate::{
    bus::{
        Wires,
        i2c::{Device, Expander, Port},
    },
    config::Config,
    hd44780::{Address, Controller, Model, Width},
    panel::Connection,
    sim::{Hardware, tests::fill},
};

const PLATE: &str = "board = 'adafruit-plate'";
const BUTTONS: u16 = 0x1F;

/// Lets `work` use the bus of a cold board.
fn on_bus(
    i2c: &str,
    conditions: &str,
    work: impl FnOnce(&RefCell<I2cBus<'_>>, &Config),
) -> Circuit {
    let config = Config::of_text(&format!("[i2c]\n{i2c}")).unwrap();
    let hardware = Hardware::cold(Model::Hd44780);
    let mut circuit = Circuit::new(hardware, Width::Four, conditions.parse().unwrap());
    let bus = I2cBus::new(&mut circuit, config.i2c().unwrap(), config.backlight.as_ref());
    let bus = RefCell::new(bus);
    bus.wait_until(bus.now() + Duration::from_secs(1));
    work(&bus, &config);
    circuit
}

/// Fills the screen, and checks the glass.
fn paint(bus: &RefCell<I2cBus<'_>>, config: &Config, backlight: &Backlight) {
    let mut connection =
        Connection::open(Wires::I2c(bus), config, config.profile, backlight).unwrap();
    fill(connection.transport());
    let circuit = &bus.borrow().circuit;
    assert_eq!(circuit.glass(config.profile.geometry).codes, [Some(b'x'); 80]);
    assert_eq!(circuit.faults(), []);
}

#[test]
fn a_frame_crosses_each_kind_of_board_in_short_messages_or_by_smbus_calls() {
    for (board, most_bytes) in
        [("pcf8574", 480), ("adafruit-backpack", 520), ("adafruit-plate", 800), ("grove", 270)]
    {
        for conditions in ["i2c-khz=100,i2c-max=24", "i2c-khz=400,i2c-max=24", "smbus"] {
            on_bus(&format!("board = '{board}'"), conditions, |bus, config| {
                paint(bus, config, &Backlight::On);
                let sent = bus.borrow().bytes_sent;
                assert!(conditions == "smbus" || sent <= most_bytes, "{board}: {sent}");
            });
        }
    }
}

#[test]
fn the_plate_is_taken_over_from_any_way_of_addressing_its_registers() {
    for iocon in [0x00, 0x20, 0x80, 0xA0] {
        on_bus(PLATE, "", |bus, config| {
            // Every input inverted, and then the layout.
            for message in [[0x02, 0xFF], [0x03, 0xFF], [0x0A, iocon]] {
                bus.write(0x20, Call::Plain, &message).unwrap();
            }
            paint(bus, config, &Backlight::Off);
            assert_eq!(bus.borrow().colours, [[0; 3]], "nothing flashes");

            let mut connection =
                Connection::open(Wires::I2c(bus), config, config.profile, &Backlight::Off).unwrap();
            let start = Address::Ddram(0);
            let read = connection.driver().unwrap().read_ram(Controller::First, start, 2);
            assert_eq!(read.unwrap(), b"xx");
        });
    }
}

#[test]
fn buttons_and_frames_leave_each_others_pins_alone() {
    on_bus(PLATE, "", |bus, config| {
        let device = Device::new(bus, config.i2c().unwrap().target.clone());
        let mut port = Port::new(device, Expander::Mcp23017);
        paint(bus, config, &Backlight::On);
        assert!(!port.is_pulled_up(BUTTONS).unwrap());
        port.pull_up(BUTTONS).unwrap();
        paint(bus, config, &Backlight::On);
        assert!(port.is_pulled_up(BUTTONS).unwrap());
        bus.borrow_mut().grounded = 0x04;
        assert_eq!(port.read(BUTTONS).unwrap(), 0x1B);
        assert_eq!(bus.borrow().colours.last(), Some(&[255; 3]));
        assert!(!bus.borrow().colours[1..].contains(&[0; 3]));
    });
}

#[test]
fn an_aip31068_loses_a_stream_at_400_khz_and_locks_up_when_read() {
    let stream =
        |bus: &RefCell<I2cBus<'_>>, _: &Config| bus.write(0x3E, Call::Plain, b"@ab").unwrap();
    assert_eq!(on_bus("board = 'grove'", "i2c-khz=100", stream).faults(), []);
    assert_eq!(on_bus("board = 'grove'", "i2c-khz=400", stream).faults(), [(TimingFault::Busy, 1)]);

    on_bus("board = 'grove'", "", |bus, config| {
        bus.read(0x3E, None).unwrap();
        bus.write(0x3E, Call::Plain, &[0x80, 0x0C]).unwrap();
        let circuit = &bus.borrow().circuit;
        assert_eq!(circuit.faults(), [(TimingFault::LockedUp, 1)]);
        assert_eq!(circuit.glass(config.profile.geometry).codes, [None; 80], "still dark");
    });
}
