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

complete -c lcd -n "__fish_lcd_needs_command" -s c -l config -d 'The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_needs_command" -l timeout -d 'How long to wait for a panel that another lcd command is using, or that has stopped working [default: 10s]' -r -f
complete -c lcd -n "__fish_lcd_needs_command" -l sim -d 'Use a simulated panel instead of a real one, and draw it on stdout'
complete -c lcd -n "__fish_lcd_needs_command" -s v -l verbose -d 'Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read'
complete -c lcd -n "__fish_lcd_needs_command" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_needs_command" -s V -l version -d 'Print version'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "print" -d 'Show text from the arguments or from stdin'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "clear" -d 'Clear the screen, or a part of it'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "scroll" -d 'Scroll text that is too long for its row'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "bar" -d 'Draw a horizontal bar graph'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "watch" -d 'Run a command, or each file in a directory, repeatedly and show the output'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "cursor" -d 'Set or print the cursor\'s style and position'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "cgram-load" -d 'Define a custom character of 5x8 dots'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "backlight" -d 'Switch the backlight on or off, or set its colour or brightness'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "buttons" -d 'Print a button\'s name each time it is pressed'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "display" -d 'Hide or show the text on the display, without erasing it'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "show" -d 'Print what the panel shows'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "init" -d 'Reset the panel'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "raw" -d 'Send raw instruction or data bytes to the panel\'s controller'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "config" -d 'Print or save a starter config file, with comments'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "doctor" -d 'Check the setup, and say how to fix any problem'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "busy" -d 'Test the panel and its wiring by reading from it'
complete -c lcd -n "__fish_lcd_needs_command" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c lcd -n "__fish_lcd_using_subcommand print" -s c -l config -d 'The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand print" -l timeout -d 'How long to wait for a panel that another lcd command is using, or that has stopped working [default: 10s]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand print" -l row -d 'The row to use, or a range of rows such as 2-4, or 2- for all rows from the second' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand print" -l col -d 'The first column to use [default: 1]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand print" -l width -d 'The number of columns to use [default: to the end of the row]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand print" -l align -d 'How to align each line that fits its row' -r -f -a "left\t''
center\t''
right\t''
justify\t''"
complete -c lcd -n "__fish_lcd_using_subcommand print" -l page -d 'Show long text one screenful at a time, each for this long' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand print" -l for -d 'Show the text for this long, then restore the screen' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand print" -l stale -d 'Replace the text with -- once no text has come for this long' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand print" -l interval -d 'The minimum time between updates of the display when reading stdin' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand print" -l sim -d 'Use a simulated panel instead of a real one, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand print" -s v -l verbose -d 'Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read'
complete -c lcd -n "__fish_lcd_using_subcommand print" -l wrap -d 'Wrap long lines between words instead of cutting them off'
complete -c lcd -n "__fish_lcd_using_subcommand print" -l scroll -d 'Scroll long lines instead of cutting them off'
complete -c lcd -n "__fish_lcd_using_subcommand print" -l strict -d 'Fail if the text does not fit, or has a character that cannot be shown'
complete -c lcd -n "__fish_lcd_using_subcommand print" -s e -l escapes -d 'Interpret backslash escapes in the text'
complete -c lcd -n "__fish_lcd_using_subcommand print" -l at-cursor -d 'Write at the cursor and move it past the text, without clearing anything else'
complete -c lcd -n "__fish_lcd_using_subcommand print" -l big -d 'Draw digits and the signs : . - % in a large font'
complete -c lcd -n "__fish_lcd_using_subcommand print" -l detach -d 'Return once the input has ended and is on the panel, and do the rest in the background'
complete -c lcd -n "__fish_lcd_using_subcommand print" -l best-effort -d 'Read all of stdin and exit with status 0, even if the text cannot be shown'
complete -c lcd -n "__fish_lcd_using_subcommand print" -l stdout -d 'Print the rows as text on stdout instead of on the panel, for scripts that `lcd watch` runs'
complete -c lcd -n "__fish_lcd_using_subcommand print" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand clear" -s c -l config -d 'The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand clear" -l timeout -d 'How long to wait for a panel that another lcd command is using, or that has stopped working [default: 10s]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand clear" -l row -d 'The row to use, or a range of rows such as 2-4, or 2- for all rows from the second' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand clear" -l col -d 'The first column to use [default: 1]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand clear" -l width -d 'The number of columns to use [default: to the end of the row]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand clear" -l sim -d 'Use a simulated panel instead of a real one, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand clear" -s v -l verbose -d 'Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read'
complete -c lcd -n "__fish_lcd_using_subcommand clear" -l notices -d 'Instead, remove the texts and bars that --for shows in the region, and change nothing else'
complete -c lcd -n "__fish_lcd_using_subcommand clear" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -s c -l config -d 'The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l timeout -d 'How long to wait for a panel that another lcd command is using, or that has stopped working [default: 10s]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l row -d 'The row to use, or a range of rows such as 2-4, or 2- for all rows from the second' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l col -d 'The first column to use [default: 1]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l width -d 'The number of columns to use [default: to the end of the row]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l align -d 'How to align each line that fits its row' -r -f -a "left\t''
center\t''
right\t''
justify\t''"
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l interval -d 'The time between steps; each step moves the text by one character' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l pause -d 'Pause for this long at the start of each pass, and with --bounce also at the far end' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l for -d 'Show the text for this long, then restore the screen' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l count -d 'Exit after this many passes, or with --each after showing all the lines this many times' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l duration -d 'Exit after this long' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l direction -d 'The direction in which the text moves [default: left, or right for right-to-left text]' -r -f -a "left\t''
right\t''"
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l gap -d 'The number of spaces between the end of the text and its repetition' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l sim -d 'Use a simulated panel instead of a real one, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -s v -l verbose -d 'Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read'
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l each -d 'Show every line of the input, one after another'
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l detach -d 'Return once the input has ended and is on the panel, and do the rest in the background'
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l bounce -d 'Scroll back and forth instead of in a loop; one pass is there and back'
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -s e -l escapes -d 'Interpret backslash escapes in the text, as `lcd print -e` does'
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -l shift -d 'Scroll everything that is already on the screen, instead of new text'
complete -c lcd -n "__fish_lcd_using_subcommand scroll" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand bar" -s c -l config -d 'The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l timeout -d 'How long to wait for a panel that another lcd command is using, or that has stopped working [default: 10s]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l row -d 'The row to use, or a range of rows such as 2-4, or 2- for all rows from the second' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l col -d 'The first column to use [default: 1]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l width -d 'The number of columns to use [default: to the end of the row]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l min -d 'The value of an empty bar' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l max -d 'The value of a full bar' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l label -d 'Text to put before the bar' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l for -d 'Show the bar for this long, then restore the screen' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l stale -d 'Replace the bar with -- once no value has come for this long, as `lcd print --stale` does' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l interval -d 'The minimum time between updates of the display when reading stdin' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l sim -d 'Use a simulated panel instead of a real one, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand bar" -s v -l verbose -d 'Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read'
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l percent -d 'Show the share of the bar as a whole percentage, in the last four cells of the first row'
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l detach -d 'Return once the input has ended and is on the panel, and do the rest in the background'
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l best-effort -d 'Read all of stdin and exit with status 0, even if the text cannot be shown'
complete -c lcd -n "__fish_lcd_using_subcommand bar" -l stdout -d 'Print the bar as text on stdout instead of on the panel, for scripts that `lcd watch` runs'
complete -c lcd -n "__fish_lcd_using_subcommand bar" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand watch" -s c -l config -d 'The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l timeout -d 'How long to wait for a panel that another lcd command is using, or that has stopped working [default: 10s]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l dir -d 'Show each file in this directory in turn, in name order' -r -f -a "(__fish_complete_directories)"
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l row -d 'The row to use, or a range of rows such as 2-4, or 2- for all rows from the second' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l col -d 'The first column to use [default: 1]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l width -d 'The number of columns to use [default: to the end of the row]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l align -d 'How to align each line that fits its row' -r -f -a "left\t''
center\t''
right\t''
justify\t''"
complete -c lcd -n "__fish_lcd_using_subcommand watch" -s n -l interval -d 'How often to rerun the command of the visible page; a number without a unit means seconds' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l page -d 'How long to show each page' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l stale -d 'Both the time limit for a run, and how long old output stays after a failure' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l light -d 'Light the backlight only for this long after the start and after each line of --keys' -r -f -a "on\t''
off\t''
toggle\t''
white\t''
red\t''
green\t''
blue\t''"
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l count -d 'Exit after all the pages have been shown this many times' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l sim -d 'Use a simulated panel instead of a real one, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand watch" -s v -l verbose -d 'Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read'
complete -c lcd -n "__fish_lcd_using_subcommand watch" -l keys -d 'Change the page whenever a line arrives on stdin, such as from `lcd buttons`'
complete -c lcd -n "__fish_lcd_using_subcommand watch" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand cursor" -s c -l config -d 'The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand cursor" -l timeout -d 'How long to wait for a panel that another lcd command is using, or that has stopped working [default: 10s]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand cursor" -l row -d 'Move the cursor to this row' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand cursor" -l col -d 'Move the cursor to this column' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand cursor" -l sim -d 'Use a simulated panel instead of a real one, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand cursor" -s v -l verbose -d 'Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read'
complete -c lcd -n "__fish_lcd_using_subcommand cursor" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -s c -l config -d 'The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -l timeout -d 'How long to wait for a panel that another lcd command is using, or that has stopped working [default: 10s]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -l rows -d 'Give the glyph here instead of in a file, as one number per row: 4,14,21,4,4,4,4,0' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -l name -d 'Load only the array with this name from source code' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -l as -d 'Show the glyph wherever this character is printed' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -l sim -d 'Use a simulated panel instead of a real one, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -s v -l verbose -d 'Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read'
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -l free -d 'Release the slot instead of loading it'
complete -c lcd -n "__fish_lcd_using_subcommand cgram-load" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand backlight" -s c -l config -d 'The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand backlight" -l timeout -d 'How long to wait for a panel that another lcd command is using, or that has stopped working [default: 10s]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand backlight" -l for -d 'Use this setting for this long, then restore the backlight' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand backlight" -l sim -d 'Use a simulated panel instead of a real one, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand backlight" -s v -l verbose -d 'Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read'
complete -c lcd -n "__fish_lcd_using_subcommand backlight" -l hold -d 'Keep running, so that the backlight\'s GPIO lines stay driven'
complete -c lcd -n "__fish_lcd_using_subcommand backlight" -l detach -d 'Return once the input has ended and is on the panel, and do the rest in the background'
complete -c lcd -n "__fish_lcd_using_subcommand backlight" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand buttons" -s c -l config -d 'The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand buttons" -l timeout -d 'How long to wait for a panel that another lcd command is using, or that has stopped working [default: 10s]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand buttons" -l count -d 'Exit after this many lines' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand buttons" -l long -d 'Print "NAME long" for a button that is held for this long' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand buttons" -l repeat -d 'Repeat the line of a button that is held, at this interval' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand buttons" -l sim -d 'Use a simulated panel instead of a real one, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand buttons" -s v -l verbose -d 'Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read'
complete -c lcd -n "__fish_lcd_using_subcommand buttons" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand display" -s c -l config -d 'The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand display" -l timeout -d 'How long to wait for a panel that another lcd command is using, or that has stopped working [default: 10s]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand display" -l sim -d 'Use a simulated panel instead of a real one, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand display" -s v -l verbose -d 'Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read'
complete -c lcd -n "__fish_lcd_using_subcommand display" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand show" -s c -l config -d 'The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand show" -l timeout -d 'How long to wait for a panel that another lcd command is using, or that has stopped working [default: 10s]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand show" -l format -d 'The output format: plain text, JSON, every dot drawn as "#" or ".", or an SVG image' -r -f -a "text\t''
json\t''
dots\t''
svg\t''"
complete -c lcd -n "__fish_lcd_using_subcommand show" -l sim -d 'Use a simulated panel instead of a real one, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand show" -s v -l verbose -d 'Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read'
complete -c lcd -n "__fish_lcd_using_subcommand show" -l read -d 'Read the panel\'s own memory instead of lcd\'s copy of the screen'
complete -c lcd -n "__fish_lcd_using_subcommand show" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand init" -s c -l config -d 'The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand init" -l timeout -d 'How long to wait for a panel that another lcd command is using, or that has stopped working [default: 10s]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand init" -l sim -d 'Use a simulated panel instead of a real one, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand init" -s v -l verbose -d 'Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read'
complete -c lcd -n "__fish_lcd_using_subcommand init" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand raw" -s c -l config -d 'The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand raw" -l timeout -d 'How long to wait for a panel that another lcd command is using, or that has stopped working [default: 10s]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand raw" -l sim -d 'Use a simulated panel instead of a real one, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand raw" -s v -l verbose -d 'Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read'
complete -c lcd -n "__fish_lcd_using_subcommand raw" -l data -d 'Send the bytes as data (RS high) instead of as instructions'
complete -c lcd -n "__fish_lcd_using_subcommand raw" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand config" -s c -l config -d 'The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand config" -l timeout -d 'How long to wait for a panel that another lcd command is using, or that has stopped working [default: 10s]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand config" -l module -d 'Use the settings of a known LCD module: KSECB2004, SC2004CSWB, LT-2004C, C202AL or PC1602LRS' -r -f -a "KSECB2004\t''
SC2004CSWB\t''
LT-2004C\t''
C202AL\t''
PC1602LRS\t''"
complete -c lcd -n "__fish_lcd_using_subcommand config" -l size -d 'The panel\'s columns and rows, such as 16x2 [default: that of --module or --board, or 20x4]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand config" -l pins -d 'The GPIO lines of RS, E, D4, D5, D6 and D7 [default: 25,24,23,17,18,22]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand config" -l board -d 'Like --i2c, but for a known I2C board' -r -f -a "pcf8574\t''
mjkdz\t''
adafruit-backpack\t''
plate-clone\t''
adafruit-plate\t''
grove\t''
grove-rgb\t''
grove-rgb-v5\t''
dfrobot\t''
waveshare\t''
waveshare-rgb\t''
dfrobot-rgb\t''"
complete -c lcd -n "__fish_lcd_using_subcommand config" -s o -l output -d 'Write the config to this file instead of stdout' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand config" -l sim -d 'Use a simulated panel instead of a real one, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand config" -s v -l verbose -d 'Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read'
complete -c lcd -n "__fish_lcd_using_subcommand config" -l i2c -d 'Search for a panel on I2C, and put its bus and address in the config'
complete -c lcd -n "__fish_lcd_using_subcommand config" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand doctor" -s c -l config -d 'The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand doctor" -l timeout -d 'How long to wait for a panel that another lcd command is using, or that has stopped working [default: 10s]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand doctor" -l sim -d 'Use a simulated panel instead of a real one, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand doctor" -s v -l verbose -d 'Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read'
complete -c lcd -n "__fish_lcd_using_subcommand doctor" -l json -d 'Print the report as JSON'
complete -c lcd -n "__fish_lcd_using_subcommand doctor" -l pattern -d 'After the checks, show test screens and say how each should look, then restore the screen'
complete -c lcd -n "__fish_lcd_using_subcommand doctor" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcd -n "__fish_lcd_using_subcommand busy" -s c -l config -d 'The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]' -r -F
complete -c lcd -n "__fish_lcd_using_subcommand busy" -l timeout -d 'How long to wait for a panel that another lcd command is using, or that has stopped working [default: 10s]' -r -f
complete -c lcd -n "__fish_lcd_using_subcommand busy" -l sim -d 'Use a simulated panel instead of a real one, and draw it on stdout'
complete -c lcd -n "__fish_lcd_using_subcommand busy" -s v -l verbose -d 'Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read'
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
