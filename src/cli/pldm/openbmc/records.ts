// The output for each type of PDR.
import type { FetchedPdr } from '../../../pldm/client';
import { dataSize, rangeFormat } from '../../../pldm/fields';
import { decodeBody, inRecord, pdrType } from '../../../pldm/pdr';
import type { Entity, PdrBodies, StateSet } from '../../../pldm/pdr';
import { Real } from '../../output';
import { entityNames, ibmEntityNames } from './labels/entities';
import * as names from './labels/records';
import { stateNames, stateSetNames } from './labels/states';
import { codeOf, indexed, label, labelAndCode } from './style';

const logicalBit = 0x8000;
const firstOemEntity = 0x6000;
const mctpLocator = 1;

function entityName(type: number): string {
  const code = type & ~logicalBit;
  const isOem = type >= firstOemEntity && type < logicalBit;
  const name = isOem ? `${label(ibmEntityNames, code)}(OEM)` : entityNames.get(code);
  return name ? `${type === code ? '[Physical]' : '[Logical]'} ${name}` : String(code);
}

const showEntity = ({ type, instance, containerId }: Entity): object => ({
  entityType: entityName(type),
  entityInstanceNumber: instance,
  containerID: containerId,
});

/** The sets are numbered backwards. */
const showStateSets = (sets: StateSet[]): object =>
  indexed(
    sets,
    ({ id, size, states }) => ({
      stateSetID: labelAndCode(stateSetNames, id),
      possibleStatesSize: size,
      possibleStates: states.map((state) => labelAndCode(stateNames[id], state)),
    }),
    (index) => sets.length - 1 - index,
  );

const unitName = (unit: number): string => `${names.units.get(unit) ?? 'Reserved'}(${unit})`;

const normalRanges = ['nominalValue', 'normalMax', 'normalMin'] as const;
const thresholds = ['warning', 'critical', 'fatal'] as const;
const sensorRanges = [
  ...normalRanges,
  ...thresholds.flatMap((level) => [`${level}High`, `${level}Low`] as const),
];
const effecterRanges = [...normalRanges, 'ratedMax', 'ratedMin'] as const;

function showNumericSensor(sensor: PdrBodies['numericSensor']): object {
  const { unit, auxUnit, conversion } = sensor;
  const ranges = sensorRanges.map((name) => {
    const value = sensor[name];
    return [name, sensor.rangeFormat === 'real32' ? new Real(Number(value)) : value] as const;
  });
  return {
    PLDMTerminusHandle: sensor.terminusHandle,
    sensorID: sensor.id,
    ...showEntity(sensor.entity),
    sensorInit: sensor.init,
    sensorAuxiliaryNamesPDR: sensor.hasNames,
    baseUnit: unitName(unit.base),
    unitModifier: unit.modifier,
    rateUnit: labelAndCode(names.rates, unit.rate),
    baseOEMUnitHandle: sensor.oemUnitHandle,
    auxUnit: unitName(auxUnit.base),
    auxUnitModifier: auxUnit.modifier,
    auxrateUnit: labelAndCode(names.rates, auxUnit.rate),
    rel: sensor.auxRelation,
    auxOEMUnitHandle: sensor.auxOemUnitHandle,
    isLinear: sensor.isLinear,
    sensorDataSize: codeOf(dataSize, sensor.dataSize),
    ...conversion,
    resolution: new Real(conversion.resolution),
    offset: new Real(conversion.offset),
    hysteresis: sensor.hysteresis,
    maxReadable: sensor.maxReadable,
    minReadable: sensor.minReadable,
    supportedThresholds: sensor.supportedThresholds,
    thresholAndHysteresisVolatility: sensor.volatility,
    stateTransitionInterval: new Real(sensor.stateTransitionInterval),
    updateInterval: new Real(sensor.updateInterval),
    rangeFieldFormat: codeOf(rangeFormat, sensor.rangeFormat),
    rangeFieldSupport: sensor.rangeSupport,
    ...Object.fromEntries(ranges),
  };
}

const showEffecter = (effecter: PdrBodies['numericEffecter' | 'stateEffecter']): object => ({
  PLDMTerminusHandle: effecter.terminusHandle,
  effecterID: effecter.id,
  ...showEntity(effecter.entity),
  effecterSemanticID: effecter.semanticId,
});

function showNumericEffecter(effecter: PdrBodies['numericEffecter']): object {
  const { unit, auxUnit } = effecter;
  return {
    ...showEffecter(effecter),
    effecterInit: effecter.init,
    effecterAuxiliaryNames: effecter.hasNames,
    baseUnit: unit.base,
    unitModifier: unit.modifier,
    rateUnit: unit.rate,
    baseOEMUnitHandle: effecter.oemUnitHandle,
    auxUnit: auxUnit.base,
    auxUnitModifier: auxUnit.modifier,
    auxrateUnit: auxUnit.rate,
    auxOEMUnitHandle: effecter.auxOemUnitHandle,
    isLinear: effecter.isLinear,
    effecterDataSize: codeOf(dataSize, effecter.dataSize),
    ...effecter.conversion,
    stateTransitionInterval: effecter.stateTransitionInterval,
    TransitionInterval: effecter.transitionInterval,
    maxSettable: effecter.maxSettable,
    minSettable: effecter.minSettable,
    rangeFieldFormat: codeOf(rangeFormat, effecter.rangeFormat),
    rangeFieldSupport: effecter.rangeSupport,
    ...Object.fromEntries(effecterRanges.map((name) => [name, effecter[name]])),
  };
}

const showMember = (role: string, { type, instance, containerId }: Entity): object => ({
  [`${role}EntityType`]: entityName(type),
  [`${role}EntityInstanceNumber`]: instance,
  [`${role}EntityContainerID`]: containerId,
});

const styles: { [K in keyof PdrBodies]: (body: PdrBodies[K]) => object } = {
  terminusLocator: ({ terminusHandle, isValid, tid, containerId, locatorType, locator }) => ({
    PLDMTerminusHandle: terminusHandle,
    validity: isValid ? 'valid' : 'notValid',
    TID: tid,
    containerID: containerId,
    terminusLocatorType: label(names.locatorTypes, locatorType),
    terminusLocatorValueSize: locator.length,
    EID: locatorType === mctpLocator ? locator[0] : undefined,
  }),
  numericSensor: showNumericSensor,
  stateSensor: (sensor) => ({
    PLDMTerminusHandle: sensor.terminusHandle,
    sensorID: sensor.id,
    ...showEntity(sensor.entity),
    sensorInit: label(names.sensorInits, sensor.init),
    sensorAuxiliaryNamesPDR: sensor.hasNames,
    compositeSensorCount: sensor.stateSets.length,
    ...showStateSets(sensor.stateSets),
  }),
  numericEffecter: showNumericEffecter,
  stateEffecter: (effecter) => ({
    ...showEffecter(effecter),
    effecterInit: label(names.effecterInits, effecter.init),
    effecterDescriptionPDR: effecter.hasDescription,
    compositeEffecterCount: effecter.stateSets.length,
    ...showStateSets(effecter.stateSets),
  }),
  entityAssociation: ({ containerId, isLogical, container, children }) => ({
    containerID: containerId,
    associationType: isLogical ? 'Logical' : 'Physical',
    ...showMember('container', container),
    containedEntityCount: children.length,
    ...indexed(
      children,
      (child) => showMember('contained', child),
      (index) => index + 1,
    ),
  }),
  fruRecordSet: ({ terminusHandle, recordSetId, entity }) => ({
    PLDMTerminusHandle: terminusHandle,
    FRURecordSetIdentifier: recordSetId,
    ...showEntity(entity),
  }),
};

const showBody = <K extends keyof PdrBodies>(type: K, body: PdrBodies[K]): object =>
  styles[type](body);

export const showRecord = ({ handle, type, body, ...record }: FetchedPdr): object =>
  inRecord(handle, () => ({
    nextRecordHandle: record.nextHandle,
    responseCount: record.size,
    recordHandle: handle,
    PDRHeaderVersion: record.version,
    PDRType: label(names.pdrTypes, codeOf(pdrType, type)),
    recordChangeNumber: record.changeNumber,
    dataLength: body.length,
    ...(typeof type === 'string' ? showBody(type, decodeBody(type, body)) : { data: body }),
  }));
