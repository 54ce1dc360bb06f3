//! What the chips on the I2C bus hold.

use serde::{Deserialize, Serialize};

/// The registers of both expanders.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ExpanderState {
    pub pcf8574: u8,
    pub mcp23008: [u8; 11],
}

impl Default for ExpanderState {
    /// At power-up a PCF8574 has every pin high, and an MCP23008 has every pin an input.
    fn default() -> Self {
        Self { pcf8574: 0xFF, mcp23008: [0xFF, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0] }
    }
}
