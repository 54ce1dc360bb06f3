# Print an optspec for argparse to handle cmd's options that are independent of any subcommand.
function __fish_lcd_global_optspecs
    string join \n c/config= 'sim=?' timeout= v/verbose h/help V/version
end

function __fish_lcd_needs_command
    # Figure out if the current invocation already has a command.
    set -l cmd (commandline -opc)
    set -e cmd[1]
    argparse -s (__fish_lcd_global_optspecs) -- $cmd 2>/dev/null
    or return
    if set -q argv[1]
        # Also print the command, so this can be used to figure out what it is.
        echo $argv[1]
        return 1
    end
    return 0
end

function __fish_lcd_using_subcommand
    set -l cmd (__fish_lcd_needs_command)
    test -z "$cmd"
    and return 1
    contains -- $cmd[1] $argv
end

complete -c lcd -n "__fish_lcd_needs_command" -s c -l config -d 'The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_needs_command" -l timeout -d 'How long to wait for another lcd to release the panel, or for a failing panel to return' -r -f
complete -c lcd -n "__fish_lcd_needs_command" -l sim -d 'Drive the simulated panel, and draw it on stdout'
complete -c lcd -n "__fish_lcd_needs_command" -s v -l verbose -d 'Say which config, chip, lines and ABI are used; twice, trace each transfer'
complete -c lcd -n "__fish_lcd_needs_command" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_needs_command" -s V -l version -d 'Print version'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "print" -d 'Show text from the arguments or from stdin'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "clear" -d 'Blank the screen, or a region of it'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "scroll" -d 'Run a marquee'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "bar" -d 'Draw a bar graph, one dot column fine'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "watch" -d 'Show the output of a command, or of each file in a directory, as rotating pages'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "cursor" -d 'Set or print the cursor\'s style and place'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "cgram-load" -d 'Load a 5x8 glyph into one of the eight slots'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "backlight" -d 'Switch, colour or dim the backlight'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "buttons" -d 'Print a button\'s name each time that it is pressed'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "display" -d 'Hide or show the content without losing it'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "show" -d 'Print what the panel shows'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "init" -d 'Reset the panel: blank screen, cursor off, slots free, backlight on'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "raw" -d 'Send instructions or data to the controller as they are'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "config" -d 'Print a commented config to start from'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "doctor" -d 'Check the config, the devices, the permissions, the lines and the lcd-watch unit'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "busy" -d 'Test the panel and its wires by reading the busy flag'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c lcd -n "__fish_lcd_using_subcommand print" -s c -l config -d 'The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand print" -l timeout -d 'How long to wait for another lcd to release the panel, or for a failing panel to return' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand print" -l row -d 'The row, or a range of rows such as 2-4' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand print" -l col -d 'The first column [default: 1]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand print" -l width -d 'How many columns [default: to the end of the row]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand print" -l align -d 'Where each line stands in its row' -r -f -a "left\t''
center\t''
right\t''"
complete -c lcd -n "__fish_lcd_using_subcommand print" -l page -d 'Show every page in turn, each for this long' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand print" -l for -d 'Show it as a notice for this long, and then the screen as it is by then' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand print" -l interval -d 'The least time between two frames of stdin' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand print" -l sim -d 'Drive the simulated panel, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand print" -s v -l verbose -d 'Say which config, chip, lines and ABI are used; twice, trace each transfer'
complete -c lcd -n "__fish_lcd_using_subcommand print" -l wrap -d 'Break long lines at words instead of clipping them'
complete -c lcd -n "__fish_lcd_using_subcommand print" -l strict -d 'Refuse text that would be clipped or substituted'
complete -c lcd -n "__fish_lcd_using_subcommand print" -s e -l escapes -d 'Read the escapes \\n, \\t, \\\\, \\0 to \\7 (a slot), \\xNN (a ROM code) and \\u{...}'
complete -c lcd -n "__fish_lcd_using_subcommand print" -l at-cursor -d 'Write only the text\'s own characters, at the cursor, and advance it'
complete -c lcd -n "__fish_lcd_using_subcommand print" -l big -d 'Draw digits and : . - % two rows high, or four in a four-row region; plain if they do not fit'
complete -c lcd -n "__fish_lcd_using_subcommand print" -l stdout -d 'Print the region\'s rows as text, for a page of `lcd watch`, and touch no panel'
complete -c lcd -n "__fish_lcd_using_subcommand print" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand clear" -s c -l config -d 'The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand clear" -l timeout -d 'How long to wait for another lcd to release the panel, or for a failing panel to return' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand clear" -l row -d 'The row, or a range of rows such as 2-4' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand clear" -l col -d 'The first column [default: 1]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand clear" -l width -d 'How many columns [default: to the end of the row]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand clear" -l sim -d 'Drive the simulated panel, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand clear" -s v -l verbose -d 'Say which config, chip, lines and ABI are used; twice, trace each transfer'
complete -c lcd -n "__fish_lcd_using_subcommand clear" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -s c -l config -d 'The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l timeout -d 'How long to wait for another lcd to release the panel, or for a failing panel to return' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l row -d 'The row, or a range of rows such as 2-4' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l col -d 'The first column [default: 1]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l width -d 'How many columns [default: to the end of the row]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l interval -d 'The time for each step' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l pause -d 'Rest for this long at the start of each pass, and at the far end of a bounce' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l for -d 'Show it as a notice for this long, and then the screen as it is by then' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l count -d 'End after this many passes, or with --each this many rounds' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l duration -d 'End after this long' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l direction -d 'The way that the text moves' -r -f -a "left\t''
right\t''"
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l gap -d 'The blank cells between the end of the text and its next start' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l sim -d 'Drive the simulated panel, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -s v -l verbose -d 'Say which config, chip, lines and ABI are used; twice, trace each transfer'
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l each -d 'Give every line its turn, of one pass or 2s, and go round again when the input has ended'
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l bounce -d 'Turn back at each end instead of going round; a pass is there and back'
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -s e -l escapes -d 'Read escapes, as print does'
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l shift -d 'Slide the whole screen with the controller\'s own display shift, and put it back at the end'
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand bar" -s c -l config -d 'The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l timeout -d 'How long to wait for another lcd to release the panel, or for a failing panel to return' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l row -d 'The row, or a range of rows such as 2-4' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l col -d 'The first column [default: 1]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l width -d 'How many columns [default: to the end of the row]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l min -d 'The value of an empty bar' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l max -d 'The value of a full bar' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l label -d 'Text to put before the bar' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l for -d 'Show it as a notice for this long, and then the screen as it is by then' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l interval -d 'The least time between two frames of stdin' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l sim -d 'Drive the simulated panel, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand bar" -s v -l verbose -d 'Say which config, chip, lines and ABI are used; twice, trace each transfer'
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l stdout -d 'Print the region\'s rows as text, for a page of `lcd watch`, and touch no panel'
complete -c lcd -n "__fish_lcd_using_subcommand bar" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand watch" -s c -l config -d 'The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l timeout -d 'How long to wait for another lcd to release the panel, or for a failing panel to return' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l dir -d 'Use each file in this directory, in name order: run it if it is executable, or show its text' -r -f -a "(__fish_complete_directories)"
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l row -d 'The row, or a range of rows such as 2-4' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l col -d 'The first column [default: 1]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l width -d 'How many columns [default: to the end of the row]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand watch" -s n -l interval -d 'How often the visible page is run again; a bare number means seconds' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l page -d 'How long each page is shown; a page with a scrolling row stays until that row has been read' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l stale -d 'The time limit for a run and its background jobs, and how long old output stays after a failure' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l light -d 'Keep the backlight on only for this long after the start and after each key' -r -f -a "on\t''
off\t''
toggle\t''
white\t''
red\t''
green\t''
blue\t''"
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l count -d 'End after all pages have been shown this many times, with status 1 if the panel is missing then' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l sim -d 'Drive the simulated panel, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand watch" -s v -l verbose -d 'Say which config, chip, lines and ABI are used; twice, trace each transfer'
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l keys -d 'Turn the page at each line of stdin: back for previous, prev, back, left or up, otherwise forward'
complete -c lcd -n "__fish_lcd_using_subcommand watch" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand cursor" -s c -l config -d 'The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand cursor" -l timeout -d 'How long to wait for another lcd to release the panel, or for a failing panel to return' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand cursor" -l row -d 'The cursor\'s row' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand cursor" -l col -d 'The cursor\'s column' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand cursor" -l sim -d 'Drive the simulated panel, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand cursor" -s v -l verbose -d 'Say which config, chip, lines and ABI are used; twice, trace each transfer'
complete -c lcd -n "__fish_lcd_using_subcommand cursor" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -s c -l config -d 'The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -l timeout -d 'How long to wait for another lcd to release the panel, or for a failing panel to return' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -l rows -d 'The glyph itself, such as 4,14,21,4,4,4,4,0' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -l name -d 'Load only this array of a program; repeat it for more, in the order of their slots' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -l as -d 'Make this character print the glyph; give one for each glyph of the file' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -l sim -d 'Drive the simulated panel, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -s v -l verbose -d 'Say which config, chip, lines and ABI are used; twice, trace each transfer'
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -l free -d 'Give the slot back'
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand backlight" -s c -l config -d 'The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand backlight" -l timeout -d 'How long to wait for another lcd to release the panel, or for a failing panel to return' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand backlight" -l for -d 'Set it for this long, and then put it back' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand backlight" -l sim -d 'Drive the simulated panel, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand backlight" -s v -l verbose -d 'Say which config, chip, lines and ABI are used; twice, trace each transfer'
complete -c lcd -n "__fish_lcd_using_subcommand backlight" -l hold -d 'Stay running to keep the lines driven, and follow later backlight commands'
complete -c lcd -n "__fish_lcd_using_subcommand backlight" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand buttons" -s c -l config -d 'The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand buttons" -l timeout -d 'How long to wait for another lcd to release the panel, or for a failing panel to return' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand buttons" -l count -d 'End after this many presses' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand buttons" -l sim -d 'Drive the simulated panel, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand buttons" -s v -l verbose -d 'Say which config, chip, lines and ABI are used; twice, trace each transfer'
complete -c lcd -n "__fish_lcd_using_subcommand buttons" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand display" -s c -l config -d 'The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand display" -l timeout -d 'How long to wait for another lcd to release the panel, or for a failing panel to return' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand display" -l sim -d 'Drive the simulated panel, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand display" -s v -l verbose -d 'Say which config, chip, lines and ABI are used; twice, trace each transfer'
complete -c lcd -n "__fish_lcd_using_subcommand display" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand show" -s c -l config -d 'The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand show" -l timeout -d 'How long to wait for another lcd to release the panel, or for a failing panel to return' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand show" -l format -d 'Characters, JSON, every dot as # or ., or a picture' -r -f -a "text\t''
json\t''
dots\t''
svg\t''"
complete -c lcd -n "__fish_lcd_using_subcommand show" -l sim -d 'Drive the simulated panel, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand show" -s v -l verbose -d 'Say which config, chip, lines and ABI are used; twice, trace each transfer'
complete -c lcd -n "__fish_lcd_using_subcommand show" -l read -d 'Read the panel\'s own memory instead; on GPIO this needs rw and reads = true in the config'
complete -c lcd -n "__fish_lcd_using_subcommand show" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand init" -s c -l config -d 'The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand init" -l timeout -d 'How long to wait for another lcd to release the panel, or for a failing panel to return' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand init" -l sim -d 'Drive the simulated panel, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand init" -s v -l verbose -d 'Say which config, chip, lines and ABI are used; twice, trace each transfer'
complete -c lcd -n "__fish_lcd_using_subcommand init" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand raw" -s c -l config -d 'The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand raw" -l timeout -d 'How long to wait for another lcd to release the panel, or for a failing panel to return' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand raw" -l sim -d 'Drive the simulated panel, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand raw" -s v -l verbose -d 'Say which config, chip, lines and ABI are used; twice, trace each transfer'
complete -c lcd -n "__fish_lcd_using_subcommand raw" -l data -d 'Send the bytes as data (RS high)'
complete -c lcd -n "__fish_lcd_using_subcommand raw" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand config" -s c -l config -d 'The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand config" -l timeout -d 'How long to wait for another lcd to release the panel, or for a failing panel to return' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand config" -l module -d 'The start of a part number: KSECB2004, SC2004CSWB, LT-2004C, C202AL or PC1602LRS' -r -f -a "KSECB2004\t''
SC2004CSWB\t''
LT-2004C\t''
C202AL\t''
PC1602LRS\t''"
complete -c lcd -n "__fish_lcd_using_subcommand config" -l size -d 'Columns by rows, such as 16x2 [default: the module\'s or the board\'s, or 20x4]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand config" -l board -d 'Like --i2c, for a known board: pcf8574, mjkdz, adafruit-backpack, adafruit-plate, grove, grove-rgb, grove-rgb-v5, waveshare, waveshare-rgb, dfrobot or dfrobot-rgb' -r -f -a "pcf8574\t''
mjkdz\t''
adafruit-backpack\t''
adafruit-plate\t''
grove\t''
grove-rgb\t''
grove-rgb-v5\t''
dfrobot\t''
waveshare\t''
waveshare-rgb\t''
dfrobot-rgb\t''"
complete -c lcd -n "__fish_lcd_using_subcommand config" -l sim -d 'Drive the simulated panel, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand config" -s v -l verbose -d 'Say which config, chip, lines and ABI are used; twice, trace each transfer'
complete -c lcd -n "__fish_lcd_using_subcommand config" -l i2c -d 'Look for a panel on I2C, and fill in its bus and address'
complete -c lcd -n "__fish_lcd_using_subcommand config" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand doctor" -s c -l config -d 'The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand doctor" -l timeout -d 'How long to wait for another lcd to release the panel, or for a failing panel to return' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand doctor" -l sim -d 'Drive the simulated panel, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand doctor" -s v -l verbose -d 'Say which config, chip, lines and ABI are used; twice, trace each transfer'
complete -c lcd -n "__fish_lcd_using_subcommand doctor" -l json -d 'Print the report as JSON'
complete -c lcd -n "__fish_lcd_using_subcommand doctor" -l pattern -d 'Then show test screens, say what each should look like, and put the screen back'
complete -c lcd -n "__fish_lcd_using_subcommand doctor" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand busy" -s c -l config -d 'The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand busy" -l timeout -d 'How long to wait for another lcd to release the panel, or for a failing panel to return' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand busy" -l sim -d 'Drive the simulated panel, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand busy" -s v -l verbose -d 'Say which config, chip, lines and ABI are used; twice, trace each transfer'
complete -c lcd -n "__fish_lcd_using_subcommand busy" -l json -d 'Print the report as JSON'
complete -c lcd -n "__fish_lcd_using_subcommand busy" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand help; and not __fish_seen_subcommand_from print clear scroll bar watch cursor cgram-load backlight buttons display show init raw config doctor busy help" -f -a "print"
complete -c lcd -n "__fish_lcd_using_subcommand help; and not __fish_seen_subcommand_from print clear scroll bar watch cursor cgram-load backlight buttons display show init raw config doctor busy help" -f -a "clear"
complete -c lcd -n "__fish_lcd_using_subcommand help; and not __fish_seen_subcommand_from print clear scroll bar watch cursor cgram-load backlight buttons display show init raw config doctor busy help" -f -a "scroll"
complete -c lcd -n "__fish_lcd_using_subcommand help; and not __fish_seen_subcommand_from print clear scroll bar watch cursor cgram-load backlight buttons display show init raw config doctor busy help" -f -a "bar"
complete -c lcd -n "__fish_lcd_using_subcommand help; and not __fish_seen_subcommand_from print clear scroll bar watch cursor cgram-load backlight buttons display show init raw config doctor busy help" -f -a "watch"
complete -c lcd -n "__fish_lcd_using_subcommand help; and not __fish_seen_subcommand_from print clear scroll bar watch cursor cgram-load backlight buttons display show init raw config doctor busy help" -f -a "cursor"
complete -c lcd -n "__fish_lcd_using_subcommand help; and not __fish_seen_subcommand_from print clear scroll bar watch cursor cgram-load backlight buttons display show init raw config doctor busy help" -f -a "cgram-load"
complete -c lcd -n "__fish_lcd_using_subcommand help; and not __fish_seen_subcommand_from print clear scroll bar watch cursor cgram-load backlight buttons display show init raw config doctor busy help" -f -a "backlight"
complete -c lcd -n "__fish_lcd_using_subcommand help; and not __fish_seen_subcommand_from print clear scroll bar watch cursor cgram-load backlight buttons display show init raw config doctor busy help" -f -a "buttons"
complete -c lcd -n "__fish_lcd_using_subcommand help; and not __fish_seen_subcommand_from print clear scroll bar watch cursor cgram-load backlight buttons display show init raw config doctor busy help" -f -a "display"
complete -c lcd -n "__fish_lcd_using_subcommand help; and not __fish_seen_subcommand_from print clear scroll bar watch cursor cgram-load backlight buttons display show init raw config doctor busy help" -f -a "show"
complete -c lcd -n "__fish_lcd_using_subcommand help; and not __fish_seen_subcommand_from print clear scroll bar watch cursor cgram-load backlight buttons display show init raw config doctor busy help" -f -a "init"
complete -c lcd -n "__fish_lcd_using_subcommand help; and not __fish_seen_subcommand_from print clear scroll bar watch cursor cgram-load backlight buttons display show init raw config doctor busy help" -f -a "raw"
complete -c lcd -n "__fish_lcd_using_subcommand help; and not __fish_seen_subcommand_from print clear scroll bar watch cursor cgram-load backlight buttons display show init raw config doctor busy help" -f -a "config"
complete -c lcd -n "__fish_lcd_using_subcommand help; and not __fish_seen_subcommand_from print clear scroll bar watch cursor cgram-load backlight buttons display show init raw config doctor busy help" -f -a "doctor"
complete -c lcd -n "__fish_lcd_using_subcommand help; and not __fish_seen_subcommand_from print clear scroll bar watch cursor cgram-load backlight buttons display show init raw config doctor busy help" -f -a "busy"
complete -c lcd -n "__fish_lcd_using_subcommand help; and not __fish_seen_subcommand_from print clear scroll bar watch cursor cgram-load backlight buttons display show init raw config doctor busy help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c lcd -n "__fish_lcd_using_subcommand print" -f -a ""
complete -c lcd -n "__fish_lcd_using_subcommand clear" -f -a ""
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -f -a ""
complete -c lcd -n "__fish_lcd_using_subcommand bar" -f -a ""
complete -c lcd -n "__fish_lcd_using_subcommand cursor" -f -a "off line blink both"
complete -c lcd -n "__fish_lcd_using_subcommand backlight" -f -a "on off toggle white red green blue"
complete -c lcd -n "__fish_lcd_using_subcommand buttons" -f -a ""
complete -c lcd -n "__fish_lcd_using_subcommand display" -f -a "on off"
complete -c lcd -n "__fish_lcd_using_subcommand show" -f -a ""
complete -c lcd -n "__fish_lcd_using_subcommand init" -f -a ""
complete -c lcd -n "__fish_lcd_using_subcommand raw" -f -a ""
complete -c lcd -n "__fish_lcd_using_subcommand config" -f -a ""
complete -c lcd -n "__fish_lcd_using_subcommand doctor" -f -a ""
complete -c lcd -n "__fish_lcd_using_subcommand busy" -f -a ""
complete -c lcd -n "__fish_lcd_using_subcommand help" -f -a ""
