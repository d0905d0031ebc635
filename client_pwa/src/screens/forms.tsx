// The four ways to make a record: new, as a correction, as a withdrawal, as an answer.

import { useEffect, useState } from "preact/hooks";
import { t } from "../language";
import type { Kind, Protocol, ScreenProps } from "../protocol";
import { ANSWER, type FieldRecord, WITHDRAWAL } from "../records/record";
import { recordLink, studyLink } from "../routes";
import { Frame } from "../shell/Frame";
import { Notice } from "../widgets/display";
import { RecordForm } from "../widgets/RecordForm";
import { describe } from "./describe";
import { Missing } from "./RecordDetail";

type Props = ScreenProps & { protocol: Protocol };

export function NewRecord(props: Props & { name: string }) {
  const { study, protocol, name, params } = props;
  const kind = protocol.kinds[name];
  if (!kind?.Fields) return <Missing study={study} />;
  return (
    <Frame title={kind.title()} study={study} back={kind.back?.(params, study) ?? studyLink(study)}>
      <RecordForm {...props} kind={kind} />
    </Frame>
  );
}

export function Correction({ id, ...props }: Props & { id: string }) {
  const { study, protocol } = props;
  const own = study.holdings.own.get(id);
  const held = study.holdings.find(id);
  const [whole, setWhole] = useState<FieldRecord>();
  useEffect(() => {
    if (own?.bulky) study.whole(own).then(setWhole);
  }, [study, own]);
  const kind = held && protocol.kinds[held.kind];
  if (!kind?.Fields) return <Missing study={study} />;
  const original = own?.bulky ? whole : held;
  // A refused record never entered the log, so its mend takes its place rather than following it.
  const refused = study.holdings.isRefused(id);
  const links = refused ? { supersedes: held?.supersedes ?? null, mends: id } : { supersedes: id };
  return (
    <Frame
      title={t(refused ? "app.mend" : "app.correct")}
      study={study}
      back={recordLink(study, id)}
    >
      {original && (
        <RecordForm {...props} name={original.kind} kind={kind} original={original} links={links} />
      )}
    </Frame>
  );
}

export function Withdrawal({ id, ...props }: Props & { id: string }) {
  const links = { supersedes: id, ...(props.study.holdings.isRefused(id) && { mends: id }) };
  return <Remark {...props} id={id} name={WITHDRAWAL} links={links} />;
}

export function Answer({ id, ...props }: Props & { id: string }) {
  const question = props.study.holdings.reviews.get(id)?.reason;
  return <Remark {...props} id={id} name={ANSWER} params={{ record: id }} question={question} />;
}

interface RemarkProps extends Props {
  id: string;
  name: string;
  links?: Pick<FieldRecord, "supersedes" | "mends">;
  question?: string;
}

function Remark({ id, question, ...props }: RemarkProps) {
  const { study, name } = props;
  const about = study.holdings.find(id);
  if (!about) return <Missing study={study} />;
  const described = describe(study, about);
  const kind: Kind = {
    title: () => t(`app.kind.${name}`),
    summary: () => described,
    next: () => recordLink(study, id),
  };
  return (
    <Frame title={kind.title()} study={study} back={recordLink(study, id)}>
      <div>
        <h2>{described.subject}</h2>
        <p>{described.detail}</p>
      </div>
      {question && <Notice tone="info">{question}</Notice>}
      <RecordForm {...props} kind={kind} noteLabel={t(`app.kind.${name}.note`)} />
    </Frame>
  );
}
