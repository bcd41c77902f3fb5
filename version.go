package metatron

// Version is the release of this package and of the command.
const Version = "0.1.0"
