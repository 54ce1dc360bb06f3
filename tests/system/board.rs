//! The hardware that the guest sees: a GPIO chip, an I2C bus, and the panels on them.

use std::io;

use lcd::internals::Pin;

use crate::live::LivePanel;

pub const LINE_COUNT: u16 = 54;
/// The wiring of the starter config, with R/W on the line that its comment suggests.
const WIRES: [(u16, Pin); 7] = [
    (25, Pin::Rs),
    (27, Pin::Rw),
    (24, Pin::E),
    (23, Pin::D4),
    (17, Pin::D5),
    (18, Pin::D6),
    (22, Pin::D7),
];

pub struct Board {
    /// The first is the one that the tests look at. A panel without `[i2c]` is on the GPIO lines.
    pub panels: Vec<LivePanel>,
    is_on_gpio: bool,
    /// While this is false, nothing answers on I2C.
    pub is_plugged_in: bool,
    /// How many I2C messages have been sent while the panel was not plugged in.
    pub missed_messages: usize,
    /// What the name of each line starts with. It must stay four bytes long.
    pub line_prefix: &'static str,
}

impl Board {
    pub fn new(configs: &[&str]) -> Self {
        Self {
            panels: configs.iter().map(|config| LivePanel::new(config)).collect(),
            is_on_gpio: !configs[0].contains("[i2c]"),
            is_plugged_in: true,
            missed_messages: 0,
            line_prefix: "GPIO",
        }
    }

    /// The name of each line, with a NUL after it.
    pub fn line_names(&self) -> Vec<u8> {
        (0..LINE_COUNT)
            .flat_map(|line| format!("{}{line}\0", self.line_prefix).into_bytes())
            .collect()
    }

    /// The panel and the pin that a line is wired to.
    pub fn wire(&mut self, line: u16) -> Option<(&mut LivePanel, Pin)> {
        let &(_, pin) = WIRES.iter().find(|&&(wired, _)| wired == line && self.is_on_gpio)?;
        Some((&mut self.panels[0], pin))
    }

    /// Says whether any panel acknowledged the message.
    pub fn message(&mut self, address: u8, is_read: bool, bytes: &mut [u8]) -> bool {
        self.missed_messages += usize::from(!self.is_plugged_in);
        let mut outcomes =
            self.panels.iter_mut().map(|panel| panel.message(address, is_read, bytes));
        self.is_plugged_in && outcomes.any(|outcome: io::Result<()>| outcome.is_ok())
    }
}
