<?xml version="1.0" encoding="UTF-8"?>
<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="qrSolveTab" label="QR Solve">
        <group id="qrStart" label="Start">
          <button id="qrNew" label="New workbook" tag="blank" onAction="Buttons.OnNew"
            size="large" imageMso="FileNew" supertip="Open a blank template to fill in."/>
          <button id="qrExample" label="Example" tag="example" onAction="Buttons.OnNew"
            size="large" imageMso="TableInsert" supertip="Open the paper's three components, to try Solve."/>
          <button id="qrStockroom" label="Stockroom example" tag="stockroom"
            onAction="Buttons.OnNew" size="large" imageMso="TableInsert"
            supertip="Open made-up items with a history, stock and suppliers, to try the order list."/>
        </group>
        <group id="qrPlan" label="Plan">
          <button id="qrCheck" label="Check inputs" tag="check" onAction="Buttons.OnRun"
            size="large" imageMso="ErrorChecking"
            supertip="List every problem, and how each column was understood, without solving."/>
          <button id="qrSolve" label="Solve" tag="solve" onAction="Buttons.OnRun"
            size="large" imageMso="CalculateNow"
            supertip="Find the cheapest order quantities and reorder points within the budget, and what to order today."/>
        </group>
        <group id="qrDefend" label="Test the plan">
          <button id="qrReplay" label="Replay" tag="replay" onAction="Buttons.OnRun"
            size="large" imageMso="MacroPlay"
            supertip="Compare promised and delivered service on your demand history."/>
          <button id="qrFrontier" label="Frontier" tag="frontier" onAction="Buttons.OnRun"
            size="large" imageMso="ChartTypeXYScatterInsertGallery"
            supertip="Show cost and fill rate from the least budget to one that no longer binds."/>
        </group>
        <group id="qrAbout" label="About">
          <button id="qrDoctor" label="Doctor" onAction="Buttons.OnDoctor"
            size="large" imageMso="ErrorChecking"
            supertip="Check the installation, and say how to mend it."/>
          <button id="qrHelp" label="Help" onAction="Buttons.OnHelp"
            size="large" imageMso="Help" supertip="The four steps from an export to a plan."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
