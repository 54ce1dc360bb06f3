use anyhow::Result;

use crate::{
    cli::options::Globals,
    hardware::hd44780::{Register, Transfer},
    text::parse_integer,
};

const EXAMPLES: &str = "\
Examples:
  # Go to the start of row 2, and write \"Hi\" there
  lcd raw 0xC0
  lcd raw --data 0x48 0x69";

/// Send raw instruction or data bytes to the panel's controller
///
/// lcd waits after each byte for as long as the controller needs to execute it. On a 40x4 panel,
/// which has two controllers, each byte goes to both.
///
/// The effects are temporary. lcd keeps its own copy of the screen, which these bytes do not
/// change, and the next command that draws restores the display from that copy.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Send the bytes as data (RS high) instead of as instructions
    #[arg(long)]
    data: bool,

    /// The bytes to send, in decimal (72), hex (0x48) or binary (0b1001000)
    #[arg(required = true, value_name = "BYTE", value_parser = byte)]
    bytes: Vec<u8>,
}

fn byte(text: &str) -> Result<u8, &'static str> {
    let byte = parse_integer(text).and_then(|number| number.try_into().ok());
    byte.ok_or("give a byte from 0 to 255, or in hex from 0x00 to 0xFF")
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let register = if self.data { Register::Data } else { Register::Instruction };
        let transfers: Vec<_> =
            self.bytes.iter().map(|&byte| Transfer { register, byte }).collect();
        let mut session = globals.open(&globals.load_config()?)?;
        session.transact(|transaction| transaction.send_raw(&transfers))
    }
}
