import { useLayoutEffect, useState } from "preact/hooks";
import { language } from "../language";
import { prefer, preference } from "../preferences";
import { protocolNamed } from "../registry";
import { currentPlace, currentRoute, isForm, type Route, studyLink } from "../routes";
import { Enrol } from "../screens/Enrol";
import { Answer, Correction, NewRecord, Withdrawal } from "../screens/forms";
import { Handover } from "../screens/Handover";
import { Help } from "../screens/Help";
import { Home } from "../screens/Home";
import { RecordDetail } from "../screens/RecordDetail";
import { Records } from "../screens/Records";
import { Studies } from "../screens/Studies";
import { Toast } from "../widgets/toast";
import { Frame } from "./Frame";
import { ignoreStrayTaps } from "./strayTaps";
import { onRedraw, studies } from "./tablet";

// Keeps "5 min ago" true.
const TICK_MS = 30_000;

/** How far down each screen was left. */
const scrolled = new Map<string, number>();

export function App() {
  const [, setEdition] = useState(0);
  // Counts arrivals, so that a form that leads to its own address starts afresh.
  const [visit, setVisit] = useState(0);
  useLayoutEffect(() => {
    const redraw = () => setEdition((edition) => edition + 1);
    onRedraw(redraw);
    setInterval(redraw, TICK_MS);
    ignoreStrayTaps();
    history.scrollRestoration = "manual";
    let place = currentPlace();
    addEventListener("hashchange", () => {
      scrolled.set(place, scrollY);
      place = currentPlace();
      setVisit((visits) => visits + 1);
    });
  }, []);
  const route = currentRoute();
  useLayoutEffect(() => {
    if (visit) scrollTo(0, (!isForm(route) && scrolled.get(currentPlace())) || 0);
  }, [visit]);
  if (document.documentElement.lang !== language) document.documentElement.lang = language;
  return (
    <>
      <Screen key={`${visit}${route.hash}`} {...route} />
      <Toast />
    </>
  );
}

function Screen({ path: [section, subject, screen = "", id = ""], params }: Route) {
  const wanted = section === "study" ? subject : preference("study");
  const study = studies().find((held) => held.id === wanted) ?? studies()[0];
  useLayoutEffect(() => study && prefer("study", study.id), [study]);
  if (section === "help") return <Help />;
  if (section === "enrol") return <Enrol linked={subject} current={study} />;
  if (!study) return <Enrol />;

  const protocol = protocolNamed(study.info.protocol);
  if (study.id !== subject) return <Home study={study} protocol={protocol} params={{}} />;
  if (screen === "records") return <Records study={study} params={params} />;
  if (screen === "record") return <RecordDetail study={study} id={id} />;
  if (screen === "handover") return <Handover study={study} />;
  if (screen === "studies") return <Studies current={study} />;
  if (protocol) {
    const props = { study, protocol, params };
    if (screen === "new") return <NewRecord {...props} name={id} />;
    if (screen === "correct") return <Correction {...props} id={id} />;
    if (screen === "withdraw") return <Withdrawal {...props} id={id} />;
    if (screen === "answer") return <Answer {...props} id={id} />;
    const Own = protocol.screens?.[screen];
    if (Own) {
      return (
        <Frame title={study.info.name} study={study} back={studyLink(study)}>
          <Own study={study} params={params} />
        </Frame>
      );
    }
  }
  return <Home study={study} protocol={protocol} params={params} />;
}
