//! From bytes to lines, and from lines to cells. Nothing here touches a file or a device.

mod bar;
mod bidi;
mod big;
mod decode;
mod escapes;
pub mod font;

mod layout;
mod likeness;
mod marquee;
mod number;
mod reading;
mod rom;
mod stream;
mod strip;
mod terminal;
mod typeset;
mod words;

pub use bar::Bar;
pub use bidi::keep_order;
pub use big::BigFont;
pub use decode::decode_file;
pub use escapes::octal_habit;
pub use layout::{Align, Block, Layout, Place};
pub use marquee::{Marquee, Motion, windows};
pub use number::parse_integer;
pub use reading::Reading;
pub use rom::Rom;
pub use stream::Stream;
pub use terminal::{LINE_LIMIT, LineSink};
pub use typeset::{Charset, Piece, Shape, Typesetter, single_character};
pub use words::is_spellable;
