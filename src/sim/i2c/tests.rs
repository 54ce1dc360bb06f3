//! Tests that run the real I2C code on the simulated bus, and that check that the simulator detects
//! the faults that it should.

use super::*;
use crate::{
    config::Config,
    hardware::bus::i2c::{Device, Expander, Port},
    hardware::hd44780::{Address, Controller, ModelId, Origin, Width},
    panel::{Connection, Wires, other_map_that_answers},
    sim::{Hardware, tests::fill},
};

const PLATE: &str = "board = 'adafruit-plate'";
const BUTTONS: u16 = 0x1F;

/// Calls `work` with the bus of a freshly powered board, and returns the circuit afterwards. `i2c`
/// is the body of the config's `[i2c]` table, and `conditions` is a value for `--sim`.
fn on_bus(
    i2c: &str,
    conditions: &str,
    work: impl FnOnce(&RefCell<I2cBus<'_>>, &Config),
) -> Circuit {
    let config = Config::of_text(&format!("[i2c]\n{i2c}")).unwrap();
    let hardware = Hardware::cold(ModelId::Hd44780);
    let mut circuit = Circuit::new(hardware, Width::Four, conditions.parse().unwrap());
    let bus = I2cBus::new(&mut circuit, config.i2c().unwrap(), config.backlight.as_ref());
    let bus = RefCell::new(bus);
    bus.wait_until(bus.now() + Duration::from_secs(1));
    work(&bus, &config);
    circuit
}

fn connect<'a>(
    bus: &'a RefCell<I2cBus<'_>>,
    config: &'a Config,
    backlight: &Backlight,
) -> Connection<'a> {
    let wires = Wires::I2c(bus, config.i2c().unwrap());
    let bits = match &config.backlight {
        Some(BacklightWiring::Expander(switches)) => switches.levels(backlight),
        _ => Vec::new(),
    };
    Connection::open(wires, config, config.profile, &bits).unwrap()
}

/// Fills the screen with `x`, and asserts that the display shows that with no timing faults.
fn paint(bus: &RefCell<I2cBus<'_>>, config: &Config, backlight: &Backlight) {
    fill(connect(bus, config, backlight).transport());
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
            // Leave the MCP23017 as another program might: invert every input (IPOL), and then
            // choose the register addressing (IOCON).
            for message in [[0x02, 0xFF], [0x03, 0xFF], [0x0A, iocon]] {
                bus.write(0x20, Call::Plain, &message).unwrap();
            }
            paint(bus, config, &Backlight::Off);
            assert_eq!(bus.borrow().colours, [[0; 3]], "nothing flashes");

            let mut connection = connect(bus, config, &Backlight::Off);
            let start = Address::Ddram(0);
            let read = connection.driver().unwrap().read_ram(Controller::First, start, 2);
            assert_eq!(read.unwrap(), b"xx");
        });
    }
}

#[test]
fn a_frame_keeps_the_interrupt_settings_that_another_program_made() {
    // IOCON is at 0x0A. GPINTEN, DEFVAL and INTCON are at 0x04 to 0x09, and OLATB is at 0x15.
    for (iocon, gpinten_b) in [(0x46, 0x01), (0x46, 0x81), (0xC6, 0x01), (0xC6, 0xC6), (0x80, 0x80)]
    {
        on_bus(PLATE, "", |bus, config| {
            let interrupts = [(0x04, 0x20), (0x05, gpinten_b), (0x06, 0x20), (0x08, 0x20)];
            for (register, value) in
                interrupts.into_iter().chain([(0x15, gpinten_b), (0x0A, iocon)])
            {
                bus.write(0x20, Call::Plain, &[register, value]).unwrap();
            }
            paint(bus, config, &Backlight::On);
            assert_eq!(bus.read(0x20, Some(0x0A)).unwrap(), iocon & 0x7F | 0x20);
            for (register, value) in interrupts {
                assert_eq!(bus.read(0x20, Some(register)).unwrap(), value, "{iocon:#x} {register}");
            }
        });
    }
    on_bus("board = 'adafruit-backpack'", "", |bus, config| {
        bus.write(0x20, Call::Plain, &[0x05, 0x06]).unwrap();
        paint(bus, config, &Backlight::On);
        assert_eq!(bus.read(0x20, Some(0x05)).unwrap(), 0x26);
    });
}

#[test]
fn only_a_board_that_is_named_waveshare_gets_the_higher_backlight_current() {
    for (board, current) in [("dfrobot", 0x04), ("waveshare", 0x00)] {
        let circuit = on_bus(&format!("board = '{board}'"), "", |bus, config| {
            let i2c = config.i2c().unwrap();
            let chip = i2c.board.backlight_chip.unwrap();
            chip.set(&mut Device::new(bus, i2c.target.beside(0x6B)), [255; 3]).unwrap();
        });
        assert_eq!(circuit.hardware.chips.backlight.registers[&0x03], current, "{board}");
    }
}

#[test]
fn a_backpack_that_is_wired_otherwise_answers_with_its_own_map_only() {
    let lcdproc = "rs=4\nrw=5\ne=6\nd4=0\nd5=1\nd6=2\nd7=3";
    for (wired, configured, defects, expected) in [
        ("board = mjkdz\naddress = 0x27", "", "", Some("mjkdz")),
        (lcdproc, "", "", Some("lcdproc")),
        ("", lcdproc, "", Some("pcf8574")),
        ("", "", "stuck=d5:1", None),
        (lcdproc, "", "stuck=d5:1", None),
        (lcdproc, "", "unplugged", None),
    ] {
        on_bus(wired, defects, |bus, _| {
            let config = Config::of_text(&format!("[i2c]\n{configured}")).unwrap();
            let found =
                other_map_that_answers(Wires::I2c(bus, config.i2c().unwrap()), &config).unwrap();
            assert_eq!(found.map(|board| board.name), expected, "{wired} {defects}");
        });
    }
}

#[test]
fn buttons_and_frames_leave_each_others_pins_alone() {
    on_bus(PLATE, "", |bus, config| {
        let device = Device::new(bus, config.i2c().unwrap().target.clone());
        let mut port = Port::new(device, Expander::Mcp23017);
        paint(bus, config, &Backlight::On);
        assert!(port.read_pulled_up(BUTTONS).unwrap().is_none());
        port.pull_up(BUTTONS).unwrap();
        paint(bus, config, &Backlight::On);
        assert!(port.read_pulled_up(BUTTONS).unwrap().is_some());
        bus.borrow_mut().grounded = 0x04;
        assert_eq!(port.read(BUTTONS).unwrap(), 0x1B);
        assert_eq!(bus.borrow().colours.last(), Some(&[255; 3]));
        assert!(!bus.borrow().colours[1..].contains(&[0; 3]));
    });
}

#[test]
fn an_aip31068_loses_a_stream_at_400_khz_and_locks_up_when_read() {
    let stream = |bus: &RefCell<I2cBus<'_>>, _: &Config| {
        bus.write(0x3E, Call::Plain, b"@ab").unwrap();
    };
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

#[test]
fn sda_that_is_held_low_reads_as_no_press_and_spoils_no_register() {
    on_bus(PLATE, "", |bus, config| {
        let device = Device::new(bus, config.i2c().unwrap().target.clone());
        let mut port = Port::new(device, Expander::Mcp23017);
        port.pull_up(BUTTONS).unwrap();
        bus.borrow_mut().grounded = 0b100;
        assert_eq!(port.read_pulled_up(BUTTONS).unwrap(), Some(0b11011));

        bus.borrow_mut().circuit.conditions.held_low = Some(HeldLow::Sda);
        assert_eq!(port.read_pulled_up(BUTTONS).unwrap(), None);
        assert!(port.pull_up(BUTTONS).is_err());
    });
}

#[test]
fn a_frame_during_which_sda_goes_low_fails() {
    for board in ["board = 'pcf8574'", PLATE] {
        on_bus(board, "", |bus, config| {
            let mut connection = connect(bus, config, &Backlight::On);
            connection.transport().resynchronise(Origin::Unknown).unwrap();
            bus.borrow_mut().circuit.conditions.held_low = Some(HeldLow::Sda);
            assert!(connection.transport().finish().is_err(), "{board}");
        });
    }
}
