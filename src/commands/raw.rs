use anyhow::Result;

use crate::{
    hd44780::{Register, Transfer},
    options::Globals,
    text::parse_integer,
};

const EXAMPLES: &str = "\
Examples:
  # Go to the start of row 2, and write \"Hi\" there
  lcd raw 0xC0
  lcd raw --data 0x48 0x69";

/// Send instructions or data to the controller as they are
///
/// Each byte is given its execution time, and on a 40x4 goes to both controllers. The record does
/// not follow: the next command other than raw or show repaints from it.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Send the bytes as data (RS high)
    #[arg(long)]
    data: bool,

    /// In decimal, or in hex after 0x, or in binary after 0b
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
