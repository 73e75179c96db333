// The slopes and second derivatives in 4D. The length of a private array cannot be overridden.

const UNKNOWNS: u32 = 14;
