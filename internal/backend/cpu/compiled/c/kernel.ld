/* One run of bytes that refers to nothing outside it, and starts with the function call. */
ENTRY(call)
SECTIONS {
    . = 0;
    .text : { *(.text.call) *(.text .text.*) *(.rodata .rodata.*) }
    /DISCARD/ : { *(.comment .eh_frame .note.*) }
}
