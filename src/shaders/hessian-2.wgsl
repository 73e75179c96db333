// The slopes and second derivatives in 2D. The length of a private array cannot be overridden.

const UNKNOWNS: u32 = 5;
