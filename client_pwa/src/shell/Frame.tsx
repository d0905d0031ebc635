import type { ComponentChildren } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { chooseLanguage, language, t } from "../language";
import { currentRoute, studyLink } from "../routes";
import type { Study } from "../storage/study";
import { Notice } from "../widgets/display";
import { Icon, type IconName } from "../widgets/Icon";
import { Notices } from "./Notices";
import { redraw } from "./tablet";

interface Props {
  title: string;
  study?: Study;
  /** Where the back arrow leads. A screen that has one has no tabs, and keeps its foot for Save. */
  back?: string;
  children: ComponentChildren;
}

export function Frame({ title, study, back, children }: Props) {
  const other = language === "en" ? "fr" : "en";
  return (
    <>
      <header>
        {back ? (
          <a href={back} aria-label={t("app.back")}>
            <Icon name="back" />
          </a>
        ) : (
          <span>
            <Icon name="tally" />
          </span>
        )}
        <h1>{title}</h1>
        <button
          type="button"
          lang={other}
          aria-label={t("app.other_language")}
          onClick={() => {
            chooseLanguage(other);
            redraw();
          }}
        >
          {other.toUpperCase()}
        </button>
      </header>
      <main class="stack">
        <Notices study={study} />
        <Contained>{children}</Contained>
      </main>
      {study && !back && <Tabs study={study} />}
    </>
  );
}

/** A screen that fails leaves the tabs, and so the way to hand records over. */
function Contained({ children }: { children: ComponentChildren }) {
  const [error] = useErrorBoundary(console.error);
  return error ? <Notice tone="bad">{t("app.screen_failed")}</Notice> : children;
}

function Tabs({ study }: { study: Study }) {
  const tabs: [string, IconName, string][] = [
    ["", "home", "app.home"],
    ["records", "list", "app.records"],
    ["handover", "file", "app.handover"],
    ["studies", "stack", "app.studies"],
  ];
  const current = currentRoute().path[2] ?? "";
  return (
    <nav>
      {tabs.map(([screen, icon, words]) => (
        <a key={screen} href={studyLink(study, screen)} aria-current={screen === current && "page"}>
          <Icon name={icon} />
          {t(words)}
        </a>
      ))}
      <a href="#/help">
        <Icon name="question" />
        {t("app.help")}
      </a>
    </nav>
  );
}
