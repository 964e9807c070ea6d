import { type Peer, TimeoutError } from '../mctp/requester';
import { decode, DecodeError, readPages, u32 } from '../wire';
import { checkCrc, crc8 } from './checksums';
import type { Command } from './command';
import { getPdr } from './commands';
import { decodeResponse, encodeRequest } from './message';
import { inRecord, pdr, type Pdr } from './pdr';
import { type Cursor, firstPart, type Part } from './transfer';

export const recordLimit = 16_384;
/** Of all the replies that one client takes. */
export const byteLimit = 16 * 2 ** 20;

export interface FetchedPdr extends Pdr {
  /** 0 after the last. */
  readonly nextHandle: number;
  /** As it arrived, with its header. */
  readonly size: number;
}

const repository = {
  name: 'the PDR repository',
  request: u32,
  nextPage: ({ nextHandle }: FetchedPdr) => nextHandle || undefined,
};

const joined = (parts: Part[]): Buffer => Buffer.concat(parts.map(({ data }) => data));

/** Speaks PLDM to one endpoint for the length of one job, one call at a time. */
export class PldmClient {
  private received = 0;

  constructor(
    private readonly peer: Peer,
    private readonly timeout: number,
    private readonly retries = 0,
  ) {}

  async exchange(request: Buffer, retries = this.retries): Promise<Buffer> {
    try {
      const response = await this.peer.exchange(request, this.timeout);
      this.received += response.length;
      if (this.received > byteLimit) throw new DecodeError(`over ${byteLimit >> 20} MiB in all`);
      return response;
    } catch (error) {
      if (error instanceof TimeoutError && retries > 0) return this.exchange(request, retries - 1);
      throw error;
    }
  }

  async call<Q, R>(command: Command<Q, R>, request: Q): Promise<R> {
    return decodeResponse(command, await this.exchange(encodeRequest(command, request)));
  }

  /** The data of all the parts. */
  async transfer<Q extends Cursor>(
    command: Command<Q, Part>,
    request: Omit<Q, keyof Cursor>,
  ): Promise<Buffer> {
    return joined(await this.parts(command, request));
  }

  /** Handle 0 stands for the first record. */
  async record(recordHandle: number): Promise<FetchedPdr> {
    const parts = await this.parts(getPdr, { recordHandle, mostBytes: 0xffff, changeNumber: 0 });
    const data = joined(parts);
    const { crc, nextRecordHandle = 0 } = parts.at(-1) ?? {};
    return inRecord(recordHandle, () => {
      if (crc !== undefined) checkCrc(crc, crc8(data));
      return { ...decode(pdr, data), nextHandle: nextRecordHandle, size: data.length };
    });
  }

  /** Adds each record to `all` as it arrives, so that a chain that breaks still yields its start. */
  async readRecords(all: FetchedPdr[]): Promise<void> {
    const read = async (handle: number): Promise<FetchedPdr> => {
      const record = await this.record(handle);
      all.push(record);
      return record;
    };
    await readPages(repository, 0, read, recordLimit);
  }

  private async parts<Q extends Cursor, R extends Part>(
    command: Command<Q, R>,
    request: Omit<Q, keyof Cursor>,
  ): Promise<R[]> {
    const first = { ...request, ...firstPart } as Q;
    const parts = await readPages(command, first, (next) => this.call(command, next));
    if (parts.length > 1 && parts.at(-1)?.position !== 'end') {
      throw new DecodeError(`part ${parts.length} of ${command.name} claims to be the only one`);
    }
    return parts;
  }
}
