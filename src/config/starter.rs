//! Generates the starter configs: the commented examples that `lcd config` prints for a user to
//! edit.

use super::{Board, Config, Guess, Module};
use crate::{
    hardware::bus::{gpio::LineSpec, i2c::I2cChip},
    hardware::hd44780::{Geometry, Header, Pin, Size, Terminal},
    sys::failure::Refusal,
};

/// The hardware that a starter config should describe.
#[derive(Default)]
pub struct Starter {
    pub module: Option<Module>,
    pub size: Option<Size>,
    pub i2c: Option<Guess>,
}

impl Starter {
    /// Whether the size in the config is only a default, which nothing has confirmed.
    pub fn assumes_size(&self) -> bool {
        let board_size = self.i2c.as_ref().and_then(|guess| guess.board.size);
        self.module.is_none() && self.size.is_none() && board_size.is_none()
    }
}

fn setting(key: &str, value: &str) -> String {
    format!("{:24}", format!("{key} = \"{value}\""))
}

fn i2c_section(guess: &Guess, geometry: Geometry) -> Result<String, Refusal> {
    let Guess { board, target, bus_note, address_note, .. } = guess;
    let name = setting("board", board.name);
    let description = board.description;
    let bus = target.bus_value();
    let address = target.address;
    let mut section = format!(
        "
[i2c]
{name} # {description}; `lcd config --help` lists the boards
bus = {bus:18} # {bus_note}
address = {address:#04x}           # {address_note}
"
    );
    if board.name == Board::PLATE.name {
        section += "# If the plate is marked LCD RGB KEYPAD, set `board` to \"plate-clone\".\n";
    }
    if geometry.has_two_controllers() {
        section += &second_enable_on_i2c(board, Header::of(geometry))?;
    }
    Ok(section)
}

/// Returns the config lines for the second enable pin (E2) of a panel with two controllers. An I2C
/// backpack has no output for E2, so E2 uses the expander bit that is meant for R/W, or the spare
/// bit on a board that does not wire R/W.
fn second_enable_on_i2c(board: &Board, header: Header) -> Result<String, Refusal> {
    if board.chip == I2cChip::Aip31068 {
        return Err(Refusal(board.too_large()));
    }
    let (bit, which) = match board.pins.iter().find(|&&(pin, _)| pin == Pin::Rw) {
        Some(&(_, bit)) => (bit, "the bit that is meant for R/W"),
        None => (0, "the spare bit"),
    };
    Ok(format!(
        "{warning}\
# The board does not plug into that header. Wire each signal by its name.
# Tie the panel's R/W ({rw}) to ground.
e2 = {bit:<19} # the second enable (panel {e2}), on {which}
",
        warning = header_warning(header),
        rw = header.describe(Terminal::Signal(Pin::Rw)),
        e2 = header.describe(Terminal::Signal(Pin::E2)),
    ))
}

fn header_warning(header: Header) -> String {
    format!(
        "\
# A 40x4 does not have the usual header. Check these pin numbers against its datasheet.
# Its ground is {}, its 5 V supply is {}, and its contrast input is {}.
",
        header.describe(Terminal::Ground),
        header.describe(Terminal::Supply),
        header.describe(Terminal::Contrast),
    )
}

/// The Raspberry Pi GPIO (by BCM number) that the starter config assigns to each pin of the panel.
const GPIO_LINES: [(Pin, u32); 7] = [
    (Pin::Rs, 25),
    (Pin::E, 24),
    (Pin::E2, 16),
    (Pin::D4, 23),
    (Pin::D5, 17),
    (Pin::D6, 18),
    (Pin::D7, 22),
];

/// Whether `config` gives the panel the bare numbers of the starter config, which are a Pi's.
pub fn has_starter_lines(config: &Config) -> bool {
    let mut lines = GPIO_LINES.iter().filter(|&&(pin, _)| pin != Pin::E2);
    lines.all(|&(pin, number)| {
        let spec = LineSpec::Offset(None, number);
        config.lines.lines.iter().any(|line| line.key == pin.key() && line.spec == spec)
    })
}

fn gpio_section(geometry: Geometry) -> String {
    let header = Header::of(geometry);
    let mut keys = String::new();
    for (pin, line) in GPIO_LINES {
        if let Some(number) = header.number(Terminal::Signal(pin)) {
            keys += &format!("{:24} # panel pin {number}\n", format!("{} = {line}", pin.key()));
        }
    }
    let warning =
        if geometry.has_two_controllers() { header_warning(header) } else { String::new() };
    let rw = header.describe(Terminal::Signal(Pin::Rw));
    format!(
        r#"
# On a Raspberry Pi a number is the BCM number: 25 is "GPIO25", which is "PIN22" of the header.
# On other boards write names such as "PA12", "GPIO1_C7" or "P8_11".
{warning}# Tie the panel's R/W ({rw}) to ground.
[gpio]
{keys}# rw = 27                # only where R/W is wired to a line
# reads = true           # only where the data lines can take the panel's 5 V
"#
    )
}

pub fn text(starter: &Starter) -> Result<String, Refusal> {
    let board = starter.i2c.as_ref().map(|guess| guess.board);
    let module = starter.module.unwrap_or(match board {
        Some(&Board { description, size: Some(size), .. }) => {
            Module { part: description, size, ..Module::GENERIC }
        }
        _ => Module::GENERIC,
    });
    let part = module.part;
    let size = setting("size", &starter.size.map_or(module.size.into(), |size| size.to_string()));
    let rom = setting("rom", module.rom);
    let doubt = if module.is_rom_a_guess { "check this: " } else { "" };
    let controller = setting("controller", module.controller);
    // Every known module and board has a single controller, so 20x4 can represent them all here.
    // Only a size that the user gave can need a second controller.
    let geometry = Geometry::plain(starter.size.unwrap_or(Size::TWENTY_BY_FOUR));
    let (wiring, backlight) = match &starter.i2c {
        // An I2C config needs no [backlight] section, because the board's defaults cover it.
        Some(guess) => (i2c_section(guess, geometry)?, ""),
        None if module.has_colours => (gpio_section(geometry), COLOURS),
        None => (gpio_section(geometry), ONE_LIGHT),
    };
    Ok(format!(
        "\
# The lcd config for {part}. Save it as /etc/lcd.toml or ~/.config/lcd.toml.
# `lcd doctor` checks it, and `man lcd.toml` explains every key.

[display]
{size} # columns x rows, 8x1 to 40x4
{rom} # {doubt}a00, a02, st0b, cyrillic or hebrew; `lcd doctor --pattern` tells which
{controller} # ws0010 for an OLED
# split = true           # for a 16x1 whose right half stays blank
{wiring}{backlight}{REST}"
    ))
}

const ONE_LIGHT: &str = r#"
# A backlight is an LED. Give it the series resistor that its datasheet asks for, or else 220 Ω.
# [backlight]
# line = 12              # the line that switches it; or led = "NAME", a kernel LED
# active_low = true
"#;

const COLOURS: &str = "
# Switch each cathode to ground through a transistor: it draws more than a line can sink.
# Give each its own series resistor, of the value that the datasheet asks for, or else 220 Ω.
[backlight]
white = 12
red = 13
green = 19
# active_low = true
";

const REST: &str = r#"
# [buttons]
# next = "GPIO26"        # any name, for a button from that line to ground

# [knobs]
# volume = ["GPIO5", "GPIO6"]  # any name, for an encoder's A and B (CLK and DT)

# [timing]
# oscillator_khz = 190   # lower it if characters go missing
# pulse = "2us"          # for long cables and level shifters

# [glyphs]
# "♥" = [0, 10, 31, 31, 14, 4, 0, 0]
"#;
