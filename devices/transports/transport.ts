export interface TransportListener {
  /** The listener may keep the bytes. */
  data(bytes: Uint8Array): void;
  /** The other end is gone. Not called after `close`. */
  lost(error: Error): void;
}

/** An open connection that moves bytes and knows nothing of their meaning. */
export interface Transport {
  /** Resolves when the bytes are handed over; the caller sets the deadline. */
  write(bytes: Uint8Array): Promise<void> | void;
  /** Says that no more will be written. Resolves when no more can come, which may be never. */
  finish?(): Promise<void> | void;
  close(): Promise<void> | void;
}

export interface Opening {
  listener: TransportListener;
  /** What relative paths and commands start from. */
  folder: string;
  writes: boolean;
  reads: boolean;
}

export interface TransportKind<Spec> {
  open(spec: Spec, opening: Opening): Promise<Transport>;
  /** Equal for two specifications that name one connection. */
  address(spec: Spec): string;
  /** What the line can carry, where it has a limit. */
  bytesPerS?(spec: Spec): number;
}
