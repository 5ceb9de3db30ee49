(: For each XPath in the file $queries, prints what time_xpart does, or "cut-off". :)
declare variable $database external;
declare variable $queries external;
declare variable $prolog external;

declare function local:evaluate($query, $options) {
  xquery:eval($prolog || $query, map { '': db:open($database) }, $options)
};

(: Milliseconds for each run of $query, for $seconds and at least three runs. :)
declare function local:times($query, $seconds) {
  let $deadline := prof:current-ns() + $seconds * 1e9
  return hof:until(
    function($times) { count($times) >= 3 and prof:current-ns() > $deadline },
    function($times) { $times, prof:track(local:evaluate($query, map {}), map { 'memory': false() })?time },
    ()
  )
};

for $xpath in file:read-text-lines($queries)
(: count() alone would be answered from statistics. :)
let $delivery := 'sum((' || $xpath || ') ! db:node-pre(.))'
return try {
  let $answer := local:evaluate(
    'let $nodes := ' || $xpath || ' return (count($nodes), sum($nodes ! string-length(.)))', map { 'timeout': 10 })
  (: The first second warms the JVM up. :)
  let $times := sort((prof:void(local:times($delivery, 1)), local:times($delivery, 0.5)))
  return string-join(($answer, $times[count($times) idiv 2 + 1]), ' ')
} catch xquery:timeout {
  'cut-off'
}
