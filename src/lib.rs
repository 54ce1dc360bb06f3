//! `lcd` drives HD44780 character panels from the shell. This library exists for its program and
//! its tests, and **promises no Rust API**.
//!
//! Each folder uses only those below it. `docs/architecture.md` says how they meet.
//!
//! | Folder     | Job                                                                        |
//! |------------|----------------------------------------------------------------------------|
//! | `cli`      | parses the command line, and has a file for each command                   |
//! | `watch`    | rotates pages, and runs the programs that make them                        |
//! | `runner`   | has the loop of a command that keeps running, and the animations it drives |
//! | `panel`    | has the transaction: it locks the panel, loads the record, and paints      |
//! | `sim`      | models the controller and the I2C chips at the level of pins               |
//! | `config`   | finds, decodes and validates the config, and writes starter configs        |
//! | `screen`   | holds what the display should show, and lets a command draw on that        |
//! | `text`     | turns bytes into lines, lines into cells, and files into glyphs            |
//! | `hardware` | speaks the controller's protocol over GPIO lines or I2C                    |
//! | `sys`      | wraps the operating system, and has the kinds of error                     |

mod cli;
mod config;
mod hardware;
mod panel;
mod runner;
mod screen;
mod sim;
mod sys;
mod text;
mod watch;

pub use cli::main;

/// What the tests and tools in `tests/` need. Any of it may change in any release.
#[doc(hidden)]
pub mod internals {
    pub use crate::{
        cli::Cli,
        config::{BOARDS, Config, MODULES, SECTIONS, Wiring, starter},
        hardware::bus::{
            Clock,
            i2c::{Call, I2c, Probe},
            parallel::{Parallel, Setup},
        },
        hardware::hd44780::{
            Bitmap, BusTiming, Code, Col, CursorStyle, Driver, Geometry, MODELS, ModelId, Origin,
            Pin, Profile, Script, Size, Slot, Transport, Width,
        },
        runner::animation::{Backlog, Newest},
        screen::canvas::{Canvas, Keep, Printer},
        screen::record::{Plan, Record, State},
        screen::{Area, Backlight, Colour, Cursor, Load, Region, Screen, Writer, paint},
        sim::{Circuit, Conditions, Glass, Hardware, I2cBus, TimingFault},
        sys::uptime::Uptime,
        text::{
            Align, Block, Charset, LastLine, Layout, MarqueeRow, Motion, Piece, Stream, Typesetter,
            decode_file, font, glyph_file, is_spellable, windows,
        },
    };
}
