//! Turns input bytes into lines, and lines into display cells. Nothing here touches a file or a
//! device.
//!
//! A [`Stream`] decodes the bytes, expands the escapes of `print -e` and interprets terminal
//! controls. It passes each finished line to a [`LineSink`].
//!
//! A [`Typesetter`] turns a line into [`Piece`]s, each of which is the content for one cell. It
//! looks characters up in the panel's [`Charset`], which includes the table of its character
//! [`Rom`]. A character that the ROM lacks becomes a glyph: a 5x8 picture that needs one of the
//! eight slots in the controller's CGRAM. The `screen` module assigns those slots later.
//!
//! A [`Block`] is the rows of pieces for one rectangle of the screen. [`Layout`] makes a block from
//! ordinary text, [`BigFont`] from large digits, and [`Bar`] from a value, which [`Reading`]
//! parses. In a [`MarqueeRow`], a [`Marquee`] scrolls whatever the layout would cut off.
//! [`glyph_file`] reads the glyphs that users bring.

mod bar;
mod bidi;
mod big;
mod decode;
mod escapes;
mod fields;
pub mod font;
pub mod glyph_file;
mod habits;
mod layout;
mod likeness;
mod marquee;
mod number;
mod punctuation;
mod reading;
mod rom;
mod rows;
mod spelling;
mod stream;
mod strip;
mod terminal;
mod typeset;
mod words;

pub use bar::Bar;
pub use bidi::keep_order;
pub use big::BigFont;
pub use decode::decode_file;
pub use escapes::escape_advice;
pub use habits::habit_advice;
pub use layout::{Align, Block, LastLine, Layout, Place};
pub use marquee::{Marquee, Motion, Passes};
pub use number::parse_integer;
pub use punctuation::Family;
pub use reading::Reading;
pub use rom::Rom;
pub use rows::{MarqueeRow, windows};
pub use stream::Stream;
pub use terminal::{LINE_LIMIT, LineSink};
pub use typeset::{Charset, Piece, Shape, Typesetter, single_character};
pub use words::is_spellable;
