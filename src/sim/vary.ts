import { getEnergy, getPower, getTemperature } from '../nsm/commands';
import { Answers, type Behaviour } from './answers';

/** Makes temperature, power and energy change on every request for them. */
export function vary(answers: Pick<Answers, 'set'>): void {
  const turns = new Map<string, number>();
  const nextTurn = (kind: string, sensorId: number): number => {
    const turn = (turns.get(`${kind} ${sensorId}`) ?? 0) + 1;
    turns.set(`${kind} ${sensorId}`, turn);
    return turn;
  };
  answers.set(getTemperature, ({ sensorId }, usual) => ({
    celsius: usual().celsius + (nextTurn('temperature', sensorId) % 16) / 8,
  }));
  answers.set(getPower, ({ sensorId }, usual) => ({
    watts: usual().watts + (nextTurn('power', sensorId) % 16),
  }));
  answers.set(getEnergy, ({ sensorId }, usual) => ({
    energy: usual().energy + 100n * BigInt(nextTurn('energy', sensorId)),
  }));
}

export function varied(recorded: Behaviour): Behaviour {
  const answers = new Answers(recorded);
  vary(answers);
  return answers.behaviour;
}
